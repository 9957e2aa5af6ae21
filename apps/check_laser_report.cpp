#include <fmt/core.h>

#include "apps/check_laser.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::apps {
namespace {

/// A name is the file's own, and must not steer the terminal.
std::string printable(std::string name) {
  std::erase_if(name, [](unsigned char c) { return c < ' '; });
  return name;
}

struct StationResiduals {
  std::string name;
  std::size_t passes = 0;
  std::vector<nav::LaserResidual> residuals;

  void add(const nav::CheckedPass& checked) {
    name = checked.pass->station_name;
    ++passes;
    residuals.insert(residuals.end(), checked.residuals.begin(), checked.residuals.end());
  }
};

struct Grouped {
  explicit Grouped(const nav::LaserCheck& check) {
    for (const nav::CheckedPass& checked : check.passes) {
      stations[checked.pass->station].add(checked);
      all.add(checked);
    }
  }

  std::map<std::string, StationResiduals> stations;
  StationResiduals all;
};

double highest_deg(const nav::CheckedPass& checked) {
  const auto elevation_rad = [](const nav::LaserResidual& each) { return each.look.elevation_rad; };
  return elevation_rad(std::ranges::max(checked.residuals, {}, elevation_rad)) / radians_per_degree;
}

Json with_statistics(Json json, std::span<const nav::LaserResidual> residuals) {
  const nav::LaserStatistics statistics = nav::statistics_of(residuals);
  json["points"] = statistics.points;
  json["mean_m"] = rounded(statistics.mean_m, 5);
  json["standard_deviation_m"] = rounded(statistics.standard_deviation_m, 5);
  json["rms_m"] = rounded(statistics.rms_m, 5);
  return json;
}

Json pass_json(const nav::CheckedPass& checked) {
  Json json = with_statistics({{"station", checked.pass->station},
                               {"first_gps", to_iso8601(checked.residuals.front().time)},
                               {"last_gps", to_iso8601(checked.residuals.back().time)},
                               {"max_elevation_deg", rounded(highest_deg(checked), 1)}},
                              checked.residuals);
  const auto biases = nav::fit_biases(checked.residuals);
  json["range_bias_m"] = biases ? Json(rounded(biases->range_m, 5)) : Json();
  json["time_bias_s"] = biases ? Json(rounded(biases->time_s, 8)) : Json();
  json["rms_after_biases_m"] = biases ? Json(rounded(biases->rms_m, 5)) : Json();
  return json;
}

Json check_json(const nav::LaserCheck& check) {
  const Grouped grouped(check);
  Json json = with_statistics(Json::object(), grouped.all.residuals);
  json["left_out"] = Json::object();
  for (const auto& [reason, count] : check.left_out) json["left_out"][std::string(reason)] = count;
  for (const auto& [station, own] : grouped.stations) {
    json["stations"].push_back(
        with_statistics({{"station", station}, {"name", own.name}, {"passes", own.passes}}, own.residuals));
  }
  for (const nav::CheckedPass& checked : check.passes) json["passes"].push_back(pass_json(checked));
  return json;
}

std::string statistics_cells(std::span<const nav::LaserResidual> residuals) {
  const nav::LaserStatistics s = nav::statistics_of(residuals);
  return fmt::format("{:>6} {:>9.4f} {:>9.4f} {:>9.4f}", s.points, s.mean_m, s.standard_deviation_m, s.rms_m);
}

void print_check(Console& console, const nav::LaserCheck& check) {
  const std::string heads = fmt::format("{:>6} {:>9} {:>9} {:>9}", "points", "mean", "scatter", "RMS");
  console.print("{:<19} {:>7} {:>7} {} {:>10} {:>12} {:>9}\n", "pass, GPS time", "station", "highest", heads,
                "range bias", "time bias us", "RMS after");
  for (const nav::CheckedPass& checked : check.passes) {
    const auto b = nav::fit_biases(checked.residuals);
    console.print("{} {:>7} {:>7.0f} {}{}\n", to_iso8601(checked.residuals.front().time, 0), checked.pass->station,
                  highest_deg(checked), statistics_cells(checked.residuals),
                  b ? fmt::format(" {:>10.4f} {:>12.1f} {:>9.4f}", b->range_m, 1e6 * b->time_s, b->rms_m) : "");
  }
  const Grouped grouped(check);
  console.print("\n{:<27} {:>7} {}\n", "station", "passes", heads);
  for (const auto& [station, own] : grouped.stations)
    console.print("{} {:<22} {:>7} {}\n", station, printable(own.name), own.passes, statistics_cells(own.residuals));
  console.print("{:<27} {:>7} {}\n", "all", grouped.all.passes, statistics_cells(grouped.all.residuals));
  if (!check.left_out.empty()) console.print("left out: {}\n", left_out_text(check));
}

}  // namespace

std::string left_out_text(const nav::LaserCheck& check) {
  std::string text;
  for (const auto& [reason, count] : check.left_out)
    text += fmt::format("{}{} {}", text.empty() ? "" : ", ", count, reason);
  return text;
}

Json to_json(const LaserRun& run) {
  Json json{{"target", run.passes.front().target},
            {"reflector_offset_m", {run.reflector.x, run.reflector.y, run.reflector.z}},
            {"sphere_offset_m", run.sphere_offset_m}};
  for (const auto& [kind, check] : run.checks) json[std::string(kind)] = check_json(check);
  return json;
}

void print(Console& console, const LaserRun& run) {
  const nav::Position<nav::Body>& r = run.reflector;
  for (const auto& [kind, check] : run.checks) {
    console.print("Laser ranges to {} less the {} orbit, in metres; reflector at ({:g}, {:g}, {:g}), less {:g}\n",
                  printable(run.passes.front().target), kind, r.x, r.y, r.z, run.sphere_offset_m);
    print_check(console, check);
    console.print("\n");
  }
}

void write_laser_residuals(const std::filesystem::path& path, const LaserRun& run) {
  std::string text =
      "time_gps,orbit,station,pass,azimuth_deg,elevation_deg,observed_m,residual_m,troposphere_m,reflector_m\n";
  for (const auto& [kind, check] : run.checks) {
    for (std::size_t i = 0; i < check.passes.size(); ++i) {
      for (const nav::LaserResidual& each : check.passes[i].residuals) {
        text += fmt::format("{},{},{},{},{:.2f},{:.2f},{:.4f},{:.4f},{:.4f},{:.4f}\n", to_iso8601(each.time, 7), kind,
                            check.passes[i].pass->station, i + 1, each.look.azimuth_rad / radians_per_degree,
                            each.look.elevation_rad / radians_per_degree, each.observed_m, each.residual_m,
                            each.troposphere_m, each.reflector_m);
      }
    }
  }
  nav::write_whole_file(path, text);
}

}  // namespace perigee::apps
