#include "apps/report/page.hpp"

#include <fmt/core.h>

#include "sdr/outputs/web_assets.hpp"

namespace perigee::embedded {
extern const std::string_view report_html;
extern const std::string_view report_css;
extern const std::string_view axes_js;
extern const std::string_view plots_js;
extern const std::string_view planes_js;
extern const std::string_view report_js;
extern const std::string_view coasts;
}  // namespace perigee::embedded

namespace perigee::apps::report {
namespace {

/// "</script" would end the element, and "<!--" keep it from ending. In JSON they can only be within strings.
std::string inert(std::string_view json) {
  std::string text;
  text.reserve(json.size());
  for (auto next = json.find('<'); next != std::string_view::npos; next = json.find('<')) {
    text.append(json.substr(0, next)).append("\\u003c");
    json.remove_prefix(next + 1);
  }
  return text.append(json);
}

/// A browser's debugger would ask for that file.
std::string_view without_source_map(std::string_view minified) {
  const auto mention = minified.rfind("# sourceMappingURL=");
  return mention == std::string_view::npos ? minified : minified.substr(0, mention - 2);
}

}  // namespace

std::string page_from_json(std::string_view document) {
  using namespace embedded;
  const std::string style = fmt::format("{}\n{}\n{}", without_source_map(dygraph_css), style_css, report_css);
  const std::string script = fmt::format("{}\n{}\n{}\n{}\n{}\n{}", without_source_map(dygraph_js), charts_js, axes_js,
                                         plots_js, planes_js, report_js);
  const std::string data = inert(document);
  const bool has_map = document.find("\"world\"") != std::string_view::npos;
  return fmt::format(fmt::runtime(report_html), fmt::arg("style", style), fmt::arg("document", data),
                     fmt::arg("coasts", has_map ? coasts : ""), fmt::arg("script", script));
}

}  // namespace perigee::apps::report
