#include "apps/report/search_report.hpp"

#include <fmt/core.h>

#include <map>

#include "apps/report/samples.hpp"
#include "apps/report/sky.hpp"
#include "apps/report/words.hpp"
#include "dsp/acquisition/despread.hpp"
#include "dsp/acquisition/searched.hpp"
#include "sdr/search/finder.hpp"

namespace perigee::apps::report {
namespace {

std::string name_of(const dsp::Detection& detection) {
  return fmt::format("{} {}", dsp::signal_of(detection.signal).name, detection.prn);
}

/// As the second stage of the search sees it.
Grid surface_around(const dsp::Detection& peak, const sdr::FrontEnd& front_end, std::string_view which) {
  constexpr int reach = 24;
  const dsp::Signal& whole = dsp::signal_of(peak.signal);
  const dsp::Signal& signal = dsp::signal_of(whole.sidebands.empty() ? whole.id : whole.sidebands.front(), peak.prn);
  const dsp::Snapshot snapshot =
      sdr::Finder(front_end, std::vector<double>(front_end.bands().size()), 0).snapshot(peak.signal, peak.prn);
  std::vector<dsp::Replica> replicas;
  for (const dsp::Component* component : dsp::searched_components(signal))
    replicas.emplace_back(signal, *component, peak.prn, *snapshot.baseband);

  const int periods = dsp::coherent_periods(signal);
  const double sum_s = periods * signal.period_s();
  const double step_chips = 3.0 / reach;
  const double step_hz = std::min(3 / sum_s, periods > 1 ? 500 : 2 / sum_s) / reach;
  Grid grid{{fmt::format("The {}: {}", which, name_of(peak)), Width::half,
             fmt::format("Power over the noise, with coherent sums of {}.", duration_text(sum_s))},
            {.label = "code delay from the peak", .unit = "chips", .first = -reach * step_chips, .step = step_chips},
            {.label = "Doppler", .unit = "Hz", .first = peak.doppler_hz - reach * step_hz, .step = step_hz},
            {.unit = "dB", .decimals = 1},
            std::vector<std::vector<double>>(2 * reach + 1)};
  double highest_db = 1;
  for (int column = -reach; column <= reach; ++column) {
    const double delay = column * step_chips / replicas.front().chips_per_sample();
    const dsp::Despread sums(snapshot, signal, replicas,
                             {peak.period_start.place(snapshot.rate_hz()) + delay, peak.doppler_hz});
    for (int row = -reach; row <= reach; ++row) {
      const double level_db = 10 * std::log10(sums.energy(row * step_hz, periods).mean() / peak.noise_per_sample);
      grid.values[row + reach].push_back(level_db);
      highest_db = std::max(highest_db, level_db);
    }
  }
  grid.z.range = {0, std::ceil(highest_db)};
  return grid;
}

Section detections_section(const sdr::FrontEnd& front_end, std::span<const dsp::Detection> detections) {
  if (detections.empty()) return {};
  Plot strengths{{"C/N₀", Width::half, "By PRN."}, {.decimals = 0}, {.label = "C/N₀", .unit = "dB-Hz", .decimals = 1}};
  Table table{{"Detections", Width::half}, {"signal", "PRN", "Doppler (Hz)", "code offset (ms)", "C/N₀ (dB-Hz)"}};
  for (const dsp::Detection& one : detections) {
    const std::string signal(dsp::signal_of(one.signal).name);
    if (strengths.lines.empty() || strengths.lines.back().name != signal)
      strengths.lines.push_back({.name = signal, .style = Style::bars});
    strengths.lines.back().points.push_back({static_cast<double>(strengths.x.names.size()), one.cn0_dbhz});
    strengths.x.names.push_back(std::to_string(one.prn));
    table.rows.push_back({signal, std::to_string(one.prn), fixed(one.doppler_hz, 0),
                          fixed(1e3 * one.period_start.elapsed_s(), 6), fixed(one.cn0_dbhz, 1)});
  }
  Section section{"Signals", {std::move(strengths), std::move(table)}};
  const auto [weakest, strongest] = std::ranges::minmax_element(detections, {}, &dsp::Detection::cn0_dbhz);
  section.cards.emplace_back(surface_around(*strongest, front_end, "strongest"));
  if (weakest != strongest) section.cards.emplace_back(surface_around(*weakest, front_end, "weakest"));
  return section;
}

}  // namespace

void add_search(Report& report, const sdr::FrontEnd& front_end, std::span<const dsp::Detection> detections) {
  const std::filesystem::path source = front_end.bands().front().info().name;
  report.title = fmt::format("Search of {}", source.filename().string());
  report.subtitle = fmt::format("{} of samples", duration_text(front_end.now().elapsed_s()));
  Section samples{"Samples"};
  for (const sdr::Band& band : front_end.bands()) {
    samples.cards.emplace_back(spectrum(band.opening(), band.info(), [&](double hz) { return band.radio_hz(hz); }));
    samples.cards.emplace_back(histogram(band.opening(), band.info()));
  }
  report.sections = {detections_section(front_end, detections), std::move(samples)};
}

void judge_search(Report& report, std::span<const dsp::Detection> detections) {
  std::map<SignalId, std::size_t> counts;
  for (const dsp::Detection& one : detections) ++counts[one.signal];
  report.headline = fmt::format("The search found {}.", counted(detections.size(), "signal"));
  for (const auto& [signal, count] : counts)
    report.figures.push_back({std::string(dsp::signal_of(signal).name), std::to_string(count)});
  const auto [weakest, strongest] = std::ranges::minmax(detections, {}, &dsp::Detection::cn0_dbhz);
  report.judge("Strongest", fmt::format("{:.1f} dB-Hz", strongest.cn0_dbhz), strongest.cn0_dbhz < 38,
               "even the strongest signal is weak, where an open sky gives 45 dB-Hz; check the antenna and the gain");
  report.figures.push_back({"Weakest", fmt::format("{:.1f} dB-Hz", weakest.cn0_dbhz)});
}

void judge_snapshot(Report& report, const nav::SnapshotSolution& solution, const nav::BroadcastStore& orbits) {
  const nav::PointSolution& fix = solution.point;
  const nav::LocalFrame horizon(nav::to_geodetic(fix.position));
  const nav::Enu sigmas_m = fix.covariance.sigmas_m(horizon);
  const double level_m = std::hypot(sigmas_m.east, sigmas_m.north);
  report.title.replace(0, report.title.find(' '), "Snapshot");
  report.headline = fmt::format("The samples were taken at {}, on {}.", place_text(fix.position, level_m),
                                span_text({fix.time, fix.time}));
  report.judge("Formal σ, horizontal / up", fmt::format("{} / {}", length_text(level_m), length_text(sigmas_m.up)),
               level_m > 100, "the position is uncertain by over a hundred metres");
  report.figures.push_back({"Formal σ of the time", duration_text(solution.time_sigma_s)});
  report.figures.push_back({"Satellites used", std::to_string(fix.used.size())});
  report.figures.push_back({"Residual RMS", length_text(fix.residual_rms_m)});
  for (const SatelliteId satellite : fix.excluded)
    report.worries.push_back(fmt::format("the range of {} did not fit, and was left out", to_string(satellite)));

  SkyTracks sky;
  for (const SatelliteId satellite : fix.used) {
    if (const auto state = orbits.state(satellite, fix.time))
      sky.add(0, satellite, horizon.look_angles(direction_of(state->position - fix.position)));
  }
  Points used = sky.card(Width::full);
  used.plot.heading.note = "The satellites that were used.";
  report.sections.insert(report.sections.begin(), {"Position", {std::move(used)}});
}

}  // namespace perigee::apps::report
