#include "apps/quality_report.hpp"

#include <fmt/format.h>

#include <numeric>

#include "core/statistics.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::apps {
namespace {

using namespace nav::quality;

std::string name_of(ObservationCode code) { return {code.band, code.attribute}; }

Json share(std::size_t part, std::size_t whole) {
  return whole > 0 ? Json(rounded(static_cast<double>(part) / static_cast<double>(whole), 5)) : Json();
}

/// Of one signal, over all of a system's satellites.
struct SignalTally {
  std::size_t satellites = 0;
  std::size_t possible = 0;
  std::size_t codes = 0;
  std::size_t phases = 0;
  std::size_t code_outliers = 0;
  std::size_t phase_outliers = 0;
  std::map<Break, std::size_t> breaks;
  std::vector<double> multipath_m;
  std::vector<double> strengths_dbhz;

  void add(const SignalSeries& series) {
    ++satellites;
    possible += series.possible;
    for (const Sample& sample : series.samples) {
      const Observation& o = *sample.observation;
      codes += o.pseudorange_m ? 1 : 0;
      code_outliers += sample.code_outlier ? 1 : 0;
      if (sample.multipath_m) multipath_m.push_back(*sample.multipath_m);
      if (o.cn0_dbhz) strengths_dbhz.push_back(*o.cn0_dbhz);
      if (!o.phase_cycles) continue;
      ++phases;
      ++breaks[sample.before];
      phase_outliers += sample.phase_outlier ? 1 : 0;
    }
  }
};

Json rms_json(const std::vector<double>& values) {
  if (values.empty()) return {};
  const double squares = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  return rounded(std::sqrt(squares / static_cast<double>(values.size())), 4);
}

Json signal_json(System system, ObservationCode code, SignalTally& tally) {
  return {{"system", system_name(system)},
          {"signal", name_of(code)},
          {"satellites", tally.satellites},
          {"codes", tally.codes},
          {"phases", tally.phases},
          {"code_completeness", share(tally.codes, tally.possible)},
          {"phase_completeness", share(tally.phases, tally.possible)},
          {"arcs", tally.phases > 0 ? tally.breaks[Break::gap] : 0},
          {"flagged_slips", tally.breaks[Break::flagged_slip]},
          {"unflagged_slips", tally.breaks[Break::unflagged_slip]},
          {"code_outliers", tally.code_outliers},
          {"phase_outliers", tally.phase_outliers},
          {"multipath_rms_m", rms_json(tally.multipath_m)},
          {"median_cn0_dbhz", tally.strengths_dbhz.empty() ? Json() : Json(rounded(median(tally.strengths_dbhz), 2))}};
}

Json signals_json(const Assessment& assessment) {
  std::map<std::pair<System, ObservationCode>, SignalTally> tallies;
  for (const SignalSeries& series : assessment.series) tallies[{series.satellite.system, series.code}].add(series);
  Json list = Json::array();
  for (auto& [signal, tally] : tallies) list.push_back(signal_json(signal.first, signal.second, tally));
  return list;
}

/// A slip that shows on several of a satellite's signals counts once.
Json systems_json(const Assessment& assessment) {
  std::map<System, std::set<std::pair<int, std::size_t>>> slips;
  std::map<System, std::map<SatelliteId, std::size_t>> observed;
  for (const SignalSeries& series : assessment.series) {
    observed[series.satellite.system][series.satellite] = series.possible;
    for (const Sample& sample : series.samples) {
      if (sample.before >= Break::flagged_slip)
        slips[series.satellite.system].emplace(series.satellite.number, sample.epoch);
    }
  }
  Json list = Json::array();
  for (const auto& [system, satellites] : observed) {
    std::size_t count = 0;
    for (const auto& [satellite, epochs] : satellites) count += epochs;
    const auto found = assessment.visibility.find(system);
    const Visibility visibility = found != assessment.visibility.end() ? found->second : Visibility{};
    list.push_back({{"system", system_name(system)},
                    {"observations", count},
                    {"in_view", visibility.in_view > 0 ? Json(visibility.in_view) : Json()},
                    {"completeness", share(visibility.observed, visibility.in_view)},
                    {"slips", slips[system].size()}});
  }
  return list;
}

Json tec_json(const Assessment& assessment) {
  std::map<SignalPair, std::vector<double>> contents_tecu;
  std::map<SignalPair, std::size_t> uncalibrated;
  for (const SignalSeries& series : assessment.series) {
    const SignalPair pair{series.satellite.system, series.partner.value_or(series.code), series.code};
    bool any = false;
    for (const Sample& sample : series.samples) {
      if (sample.slant_tec_tecu) contents_tecu[pair].push_back(*sample.slant_tec_tecu);
      any = any || sample.slant_tec_tecu;
    }
    uncalibrated[pair] += any && !series.calibrated ? 1 : 0;
  }
  Json list = Json::array();
  for (auto& [pair, values] : contents_tecu) {
    const auto& [system, first, second] = pair;
    std::ranges::sort(values);
    const auto bias = assessment.receiver_biases_tecu.find(pair);
    list.push_back({{"system", system_name(system)},
                    {"signals", name_of(first) + " " + name_of(second)},
                    {"values", values.size()},
                    {"percentile_5_tecu", rounded(values[values.size() / 20], 2)},
                    {"median_tecu", rounded(values[values.size() / 2], 2)},
                    {"percentile_95_tecu", rounded(values[values.size() - 1 - values.size() / 20], 2)},
                    {"uncalibrated_satellites", uncalibrated[pair]},
                    {"receiver_bias_tecu",
                     bias != assessment.receiver_biases_tecu.end() ? Json(rounded(bias->second, 2)) : Json()}});
  }
  return list;
}

struct Column {
  const char* key;
  std::string_view title;
  int decimals = 0;
  double scale = 1;
};

void print_table(Console& console, const Json& rows, const std::vector<Column>& columns) {
  if (rows.empty()) return;
  std::vector<std::string> lines(rows.size() + 1);
  for (const Column& column : columns) {
    std::vector<std::string> cells{std::string(column.title)};
    for (const Json& row : rows) {
      const Json& value = row.at(column.key);
      if (value.is_number()) {
        cells.push_back(fmt::format("{:.{}f}", column.scale * value.get<double>(), column.decimals));
      } else {
        cells.push_back(value.is_string() ? value.get<std::string>() : "-");
      }
    }
    const std::size_t width = std::ranges::max(cells, {}, &std::string::size).size();
    for (std::size_t i = 0; i < cells.size(); ++i) lines[i] += fmt::format("  {:>{}}", cells[i], width);
  }
  console.print("\n{}\n", fmt::join(lines, "\n"));
}

std::string cell(const std::optional<double>& value, int decimals) {
  return value ? fmt::format("{:.{}f}", *value, decimals) : "";
}

std::string_view event_of(const Sample& sample) {
  constexpr std::array<std::string_view, 4> names{"", "start", "slip", "unflagged-slip"};
  if (sample.before != Break::none) return names.at(static_cast<std::size_t>(sample.before));
  if (sample.phase_outlier) return "phase-outlier";
  return sample.code_outlier ? "code-outlier" : "";
}

}  // namespace

Json quality_json(const nav::ObservationFile& file, const Assessment& assessment, double elevation_mask_deg) {
  return {{"possible_epochs", assessment.possible_epochs},
          {"epoch_completeness", share(file.epochs.size(), assessment.possible_epochs)},
          {"elevation_mask_deg", assessment.visibility.empty() ? Json() : Json(elevation_mask_deg)},
          {"clock_jumps", assessment.clock_jumps},
          {"systems", systems_json(assessment)},
          {"signals", signals_json(assessment)},
          {"slant_tec", tec_json(assessment)}};
}

void print_quality(Console& console, const Json& quality) {
  const Json& mask_deg = quality.at("elevation_mask_deg");
  console.print("\n  {:.2f} % of {} epochs, {} clock jumps; {}\n", 100 * quality.at("epoch_completeness").get<double>(),
                quality.at("possible_epochs").get<std::size_t>(), quality.at("clock_jumps").get<std::size_t>(),
                mask_deg.is_null() ? "at all elevations, since no file gives orbits for them"
                                   : fmt::format("above {:g} degrees", mask_deg.get<double>()));
  print_table(console, quality.at("systems"),
              {{"system", "system"},
               {"observations", "observations"},
               {"in_view", "in view"},
               {"completeness", "% observed", 2, 100},
               {"slips", "slips"}});
  print_table(console, quality.at("signals"),
              {{"system", "system"},
               {"signal", "signal"},
               {"code_completeness", "% codes", 2, 100},
               {"phase_completeness", "% phases", 2, 100},
               {"arcs", "arcs"},
               {"flagged_slips", "flagged slips"},
               {"unflagged_slips", "unflagged"},
               {"code_outliers", "code outliers"},
               {"multipath_rms_m", "multipath m", 3},
               {"median_cn0_dbhz", "C/N0", 1}});
  print_table(console, quality.at("slant_tec"),
              {{"system", "system"},
               {"signals", "signals"},
               {"percentile_5_tecu", "slant TECU, 5 %", 1},
               {"median_tecu", "median", 1},
               {"percentile_95_tecu", "95 %", 1},
               {"uncalibrated_satellites", "satellites with bias left in"},
               {"receiver_bias_tecu", "receiver bias taken out", 1}});
}

void write_quality_series(const std::filesystem::path& path, const nav::ObservationFile& file,
                          const Assessment& assessment) {
  std::vector<std::string> times(file.epochs.size());
  std::ranges::transform(file.epochs, times.begin(), [](const auto& epoch) { return to_iso8601(epoch.time); });
  std::string text = "time_gps,satellite,signal,azimuth_deg,elevation_deg,cn0_dbhz,multipath_m,slant_tec_tecu,event\n";
  for (const SignalSeries& series : assessment.series) {
    const std::string signal = fmt::format("{},{}", to_string(series.satellite), name_of(series.code));
    for (const Sample& sample : series.samples) {
      const auto& look = sample.look;
      text += fmt::format("{},{},{},{},{},{},{}\n", times[sample.epoch], signal,
                          look ? fmt::format("{:.1f},{:.1f}", look->azimuth_rad / radians_per_degree,
                                             look->elevation_rad / radians_per_degree)
                               : ",",
                          cell(sample.observation->cn0_dbhz, 1), cell(sample.multipath_m, 3),
                          cell(sample.slant_tec_tecu, 3), event_of(sample));
    }
  }
  nav::write_whole_file(path, text);
}

}  // namespace perigee::apps
