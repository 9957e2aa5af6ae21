#include "apps/compare_spacecraft.hpp"

#include <fmt/core.h>

#include "nav/formats/output_file.hpp"

namespace perigee::apps {
namespace {

struct Unit {
  /// Of the JSON keys.
  std::string_view suffix;
  int json_decimals;
  /// Tables give speeds in mm/s.
  double printed_scale;
};

constexpr Unit metres{"_m", 5, 1};
constexpr Unit speed{"_mps", 8, 1e3};

Json statistics_json(const std::optional<nav::OrbitStatistics>& statistics, const Unit& unit) {
  if (!statistics) return {};
  const auto round = [&](double value) { return rounded(value, unit.json_decimals); };
  const auto key = [&](std::string_view name) { return fmt::format("{}{}", name, unit.suffix); };
  const auto axes = [&](const nav::OrbitalComponents& v) {
    return Json{{"radial", round(v[0])}, {"along_track", round(v[1])}, {"cross_track", round(v[2])}};
  };
  return {{"epochs", statistics->epochs},
          {key("mean"), axes(statistics->mean)},
          {key("standard_deviation"), axes(statistics->standard_deviation)},
          {key("rms"), axes(statistics->rms)},
          {key("max"), axes(statistics->max)},
          {key("rms_3d"), round(statistics->rms_3d)},
          {key("max_3d"), round(statistics->max_3d)}};
}

void print_table(Console& console, std::string_view title, const nav::OrbitStatistics& statistics, const Unit& unit) {
  const auto cell = [&](double value) { return fmt::format(" {:>11.4f}", unit.printed_scale * value); };
  const auto row = [&](std::string_view name, const nav::OrbitalComponents& v, const std::string& whole) {
    console.print("{:<25}{}{}{}{}\n", name, cell(v[0]), cell(v[1]), cell(v[2]), whole);
  };
  console.print("\n{:<25} {:>11} {:>11} {:>11} {:>11}\n", title, "radial", "along-track", "cross-track", "3D");
  row("mean", statistics.mean, "");
  row("standard deviation", statistics.standard_deviation, "");
  row("RMS", statistics.rms, cell(statistics.rms_3d));
  row("maximum", statistics.max, cell(statistics.max_3d));
}

std::optional<double> share_of(const nav::Coverage& coverage) {
  if (coverage.epochs == 0) return std::nullopt;
  return rounded(static_cast<double>(coverage.covered) / static_cast<double>(coverage.epochs), 5);
}

std::string cells(const std::optional<nav::OrbitalComponents>& v, const Unit& unit) {
  return v ? fmt::format(",{0:.{3}f},{1:.{3}f},{2:.{3}f}", (*v)[0], (*v)[1], (*v)[2], unit.json_decimals) : ",,,";
}

}  // namespace

Json to_json(const std::optional<nav::OrbitStatistics>& statistics_m) { return statistics_json(statistics_m, metres); }

Json to_json(const SpacecraftReport& report) {
  const nav::OrbitComparison& c = report.comparison;
  Json json = statistics_json(c.position_m, metres);
  json["epochs_interpolated"] = c.interpolated;
  json["interval_s"] = rounded(c.interval.count(), 3);
  json["reference_epochs"] = report.coverage.epochs;
  json["coverage"] = or_null(share_of(report.coverage));
  json["high_pass"] = statistics_json(c.high_pass_m, metres);
  json["velocity"] = statistics_json(c.velocity_mps, speed);
  return json;
}

void print(Console& console, const SpacecraftReport& report) {
  const nav::OrbitComparison& c = report.comparison;
  if (const auto share = share_of(report.coverage)) {
    console.print("The solution covers {:.2f} % of the reference's {} epochs.\n", 100 * *share, report.coverage.epochs);
  }
  console.print("Compared at {} epochs, every {:g} s, {}.\n", c.position_m.epochs, rounded(c.interval.count(), 3),
                c.interpolated == 0 ? "that both files have, so nothing is interpolated"
                                    : fmt::format("with the reference interpolated to {} of them", c.interpolated));
  print_table(console, "error in metres", c.position_m, metres);
  if (c.high_pass_m) {
    print_table(console, fmt::format("after {:g} min high-pass", nav::high_pass_length.count() / 60), *c.high_pass_m,
                metres);
    if (const std::size_t alone = c.position_m.epochs - c.high_pass_m->epochs; alone > 0) {
      console.print("without {} epochs that have too few neighbours to be filtered\n", alone);
    }
  }
  if (c.velocity_mps) print_table(console, "velocity error in mm/s", *c.velocity_mps, speed);
  console.print("\n3D RMS {:.4f} m\n", c.position_m.rms_3d);
}

void write_differences(const std::filesystem::path& path, const nav::OrbitComparison& comparison) {
  std::string text =
      "time_gps,radial_m,along_m,cross_m,high_pass_radial_m,high_pass_along_m,high_pass_cross_m,"
      "radial_mps,along_mps,cross_mps\n";
  for (const nav::OrbitDifference& d : comparison.differences) {
    text += fmt::format("{}{}{}{}\n", to_iso8601(d.time, 9), cells(d.position_m, metres), cells(d.high_pass_m, metres),
                        cells(d.velocity_mps, speed));
  }
  nav::write_whole_file(path, text);
}

}  // namespace perigee::apps
