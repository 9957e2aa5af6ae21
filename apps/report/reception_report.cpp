#include "apps/report/reception_report.hpp"

#include <fmt/core.h>

#include "apps/report/words.hpp"
#include "core/statistics.hpp"

namespace perigee::apps::report {
namespace {

Table signal_table(const sdr::SatelliteRecords& records) {
  Table table{{"Each signal"},
              {"signal", "PRN", "C/N₀ (dB-Hz)", "in phase lock", "acquisitions", "frames", "ephemeris"}};
  table.rows.reserve(records.size());
  for (const auto& [key, record] : records) {
    const bool locked = record.locked_s > 0;
    table.rows.push_back({std::string(dsp::signal_of(key.first).name), std::to_string(key.second),
                          fixed(locked ? record.cn0_dbhz : NAN, 1), locked ? duration_text(record.locked_s) : "–",
                          std::to_string(record.acquisitions), std::to_string(record.frames),
                          record.ephemeris ? "yes" : "no"});
  }
  return table;
}

void judge_signals(Report& report, const sdr::SatelliteRecords& records) {
  std::vector<double> strengths_dbhz;
  for (const auto& [key, record] : records) {
    if (record.locked_s > 0) strengths_dbhz.push_back(record.cn0_dbhz);
  }
  report.figures.push_back({"Signals in phase lock", fmt::format("{} of {}", strengths_dbhz.size(), records.size())});
  if (strengths_dbhz.empty()) return;
  const double usual_dbhz = median(strengths_dbhz);
  report.judge(
      "Median C/N₀", fmt::format("{:.1f} dB-Hz", usual_dbhz), usual_dbhz < 35,
      "the signals are weak, where an open sky gives 40 to 50 dB-Hz; check the antenna, its view and the gain");
}

void judge_positions(Report& report, const sdr::ReceiverSummary& summary, const ReceptionLog& log) {
  const nav::SolutionRow& last = *log.last_row();
  const auto& [epochs, fixes] = std::tie(summary.tally.epochs, summary.tally.fixes);
  const nav::Enu sigmas_m =
      last.covariance.value_or(nav::PositionCovariance{}).sigmas_m(nav::LocalFrame(nav::to_geodetic(last.position)));
  const double level_m = last.covariance ? std::hypot(sigmas_m.east, sigmas_m.north) : NAN;
  report.headline =
      fmt::format("{} of samples gave positions. The last is at {} ({}).", duration_text(summary.duration_s),
                  place_text(last.position, level_m), name_of(last.status));
  if (summary.first_fix_s) {
    report.figures.push_back({"First fix after", duration_text(*summary.first_fix_s)});
    report.judge("Epochs with a fix", fmt::format("{} of {}", fixes, epochs), fixes < 0.9 * epochs,
                 fmt::format("{} of the epochs have no fix", share_text(epochs - fixes, epochs)));
  }
  if (last.covariance) {
    report.judge("Formal σ, horizontal / up", fmt::format("{} / {}", length_text(level_m), length_text(sigmas_m.up)),
                 level_m > 20, "the last position is uncertain by tens of metres or more");
  }
  if (const auto scatter_m = log.places()->scatter_m()) {
    const auto [east_m, north_m, up_m] = *scatter_m;
    report.figures.push_back({"Scatter, horizontal / up",
                              fmt::format("{} / {}", length_text(std::hypot(east_m, north_m)), length_text(up_m))});
  }
  if (last.satellites) {
    report.judge("Satellites in the last fix", std::to_string(*last.satellites), *last.satellites < 5,
                 "with under five satellites a faulty range goes unseen");
  }
}

}  // namespace

Report of_reception(const Reception& reception, const ReceptionLog& log, std::vector<std::string> warnings) {
  const sdr::ReceiverSummary& summary = reception.summary;
  Report report{
      .title =
          fmt::format("Reception of {}", std::filesystem::path(reception.streams.front().name).filename().string()),
      .subtitle = log.last_row() ? fmt::format("until {}", span_text({log.last_row()->time, log.last_row()->time}))
                                 : fmt::format("{} of samples", duration_text(summary.duration_s)),
      .worries = std::move(warnings),
      .summary = reception.json};
  if (log.last_row()) judge_positions(report, summary, log);
  judge_signals(report, summary.satellites);
  if (summary.losses.count > 0)
    report.figures.push_back({"Losses of samples", std::to_string(summary.losses.count), Mood::warn});
  if (const auto& error = summary.fault ? summary.fault : summary.diagnosis) {
    report.failed = true;
    report.headline = *error;
  }

  const auto bridged = std::ranges::count(summary.losses.first, true, &sdr::Loss::bridged);
  Section signals = log.signals(bridged == summary.losses.count);
  signals.title = "Signals";
  signals.cards.emplace_back(signal_table(summary.satellites));
  report.sections = {log.positions(), std::move(signals), log.samples()};
  // Without a fix the cause is most often in the samples.
  if (!log.last_row()) std::ranges::reverse(report.sections);
  return report;
}

}  // namespace perigee::apps::report
