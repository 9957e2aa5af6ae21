#pragma once

#include <gmock/gmock.h>

#include <sstream>

#include "tests/system/browser.hpp"

namespace perigee::test {

/// Opens reports in one browser, which is slow to start.
class ReportViewer : public Browser {
 public:
  explicit ReportViewer(const ScratchFolder& folder) : Browser(folder, "about:blank"), folder_(folder) {}

  /// The report in the folder `results` loads without complaint, has these words, and something in each chart.
  void expect_report(const std::string& results, const std::vector<std::string>& words) {
    SCOPED_TRACE(results);
    ASSERT_TRUE(exists(folder_ / results / "report.html"));
    open("file://" + (folder_ / results / "report.html").string());
    ASSERT_TRUE(
        wait_for("location.href.endsWith('/" + results + "/report.html') && document.readyState == 'complete'"));
    const std::string text = evaluate("document.body.innerText");
    for (const std::string& each : words) EXPECT_THAT(text, testing::HasSubstr(each));
    EXPECT_THAT(text, testing::Not(testing::ContainsRegex("NaN|undefined|\\bnan\\b|\\binf\\b|cannot be shown")));
    // Grids and labels are grey, so only data gives colour.
    EXPECT_EQ(evaluate(R"([...document.querySelectorAll(".plot")].filter((plot) => {
      const canvas = plot.querySelector("canvas");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      for (let i = 0; i < data.length; i += 4) {
        if (data[i + 3] > 100 && Math.abs(data[i + 2] - data[i]) + Math.abs(data[i + 1] - data[i]) > 60) return false;
      }
      return true;
    }).map((plot) => plot.parentNode.querySelector("h3").innerText))"),
              "")
        << "these charts are empty";
    EXPECT_EQ(evaluate("performance.getEntriesByType('resource').length"), "0");
    EXPECT_EQ(complaints(), "");
  }

  std::string verdict() { return evaluate("document.getElementById('verdict').innerText"); }

  /// The length that follows these words in the verdict.
  double length_m(const std::string& words) {
    const std::string text = verdict();
    std::istringstream rest(text.substr(text.find(words)).substr(words.size()));
    double value = 0;
    std::string unit;
    rest >> value >> unit;
    return unit == "mm" ? value / 1e3 : value;
  }

 private:
  const ScratchFolder& folder_;
};

}  // namespace perigee::test
