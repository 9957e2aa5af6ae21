#include "apps/report/simulation_report.hpp"

#include <fmt/core.h>

#include <utility>

#include "apps/report/samples.hpp"
#include "apps/report/words.hpp"
#include "sdr/input/open.hpp"
#include "sim/observations/observer.hpp"

namespace perigee::apps::report {
namespace {

Seconds look_interval(const sim::Scenario& scenario) {
  constexpr double looks_at_samples = 30;
  return Seconds{scenario.observations ? scenario.observations->interval_s
                                       : std::max(scenario.duration_s / looks_at_samples, 1.0)};
}

/// As another program would read them.
Section samples_section(const std::filesystem::path& recording) {
  // The user may have put a named pipe or a device in a file's place.
  for (const auto& entry : std::filesystem::directory_iterator(recording.parent_path())) {
    if (entry.path().extension() == ".sigmf-data" && (!entry.is_regular_file() || entry.file_size() == 0)) return {};
  }
  Section section{"Samples"};
  Reporter quiet;
  for (const auto& source : sdr::open_streams(recording.string(), {}, {}, quiet)) {
    const sdr::StreamInfo& stream = source->info();
    std::vector<std::complex<float>> samples(samples_shown);
    samples.resize(source->read(samples));
    const Plot plot = spectrum(samples, stream, [&](double hz) { return stream.center_hz + hz; });
    section.cards.insert(section.cards.end(), {plot, histogram(samples, stream)});
  }
  return section;
}

Table receiver_table(const sim::Scenario& scenario, std::span<const sim::ObservationTally> tallies) {
  Table table{{"Observations"}, {"receiver", "epochs", "observations", "slips", "outliers"}};
  if (!scenario.observations) return table;
  for (const std::string& name : scenario.receiver_names()) {
    const auto& [epochs, observations, slips, outliers] = tallies[table.rows.size()];
    table.rows.push_back(
        {name, std::to_string(epochs), std::to_string(observations), std::to_string(slips), std::to_string(outliers)});
  }
  return table;
}

}  // namespace

SimulationLog::SimulationLog(const sim::Scenario& scenario)
    : start_(scenario.start),
      interval_(look_interval(scenario)),
      state_interval_(
          std::max(scenario.observations ? interval_.count() : 1, std::min(scenario.duration_s / 3000, 60.0))),
      in_view_(interval_.count()) {}

sim::Onlookers SimulationLog::onlookers() {
  const auto take_state = [this](GpsTime time, const sim::ReceiverState& state) {
    if (time < next_state_) return;
    next_state_ = time + 0.999 * state_interval_;
    const nav::SolutionRow row{time, state.position};
    if (!path_) path_.emplace(row, 2 * state_interval_, "true");
    path_->add(row);
    moves_ = moves_ || norm(state.velocity) > 0.01;
  };
  const auto take_epoch = [this](const sim::SimulatedEpoch& epoch) {
    const double time_s = (epoch.observed.time - start_).count();
    for (const sim::PathTruth& path : epoch.paths) sky_.add(time_s, path.satellite, path.look);
    std::optional<SatelliteId> last;
    double count = 0;
    for (const Observation& one : epoch.observed.observations) {
      if (std::exchange(last, one.satellite) == one.satellite) continue;
      ++count;
      if (one.cn0_dbhz)
        cn0_dbhz_.try_emplace(one.satellite, interval_.count()).first->second.add(time_s, *one.cn0_dbhz);
    }
    in_view_.add(time_s, count);
    counts_.add(count);
  };
  return {take_state, take_epoch};
}

void SimulationLog::look_at_samples(const sim::Truth& truth) {
  const auto take = onlookers().epoch;
  for (GpsTime time = start_; time <= truth.scenario().end(); time = time + interval_) {
    sim::SimulatedEpoch epoch{{time}};
    for (const sim::Transmission& link : truth.in_view(time)) {
      if (!epoch.paths.empty() && epoch.paths.back().satellite == link.satellite) continue;
      const sim::Arrival arrival = truth.arrival(link, time);
      epoch.paths.push_back({link.satellite, arrival.look});
      epoch.observed.observations.push_back({.satellite = link.satellite, .cn0_dbhz = arrival.cn0_dbhz});
    }
    take(epoch);
  }
}

Report SimulationLog::report(const sim::Truth& truth, std::span<const sim::ObservationTally> tallies,
                             const std::optional<std::filesystem::path>& recording, std::string summary,
                             std::vector<std::string> warnings) {
  const sim::Scenario& scenario = truth.scenario();
  if (!scenario.observations) look_at_samples(truth);
  const std::string first = scenario.receiver_names().front();
  const bool has_samples = !scenario.bands.empty();
  const nav::TimeSpan span{scenario.start, scenario.end()};
  Report report{
      .title = fmt::format("Simulation of {}", tallies.size() > 1 ? counted(tallies.size(), "receiver") : first),
      .subtitle = span_text(span),
      .headline =
          fmt::format("{} of {} {}, with {} and the truth.", duration_text(scenario.duration_s),
                      !has_samples            ? "observations"
                      : scenario.observations ? "samples and observations"
                                              : "samples",
                      scenario.in_orbit() ? "in orbit" : "near the ground", counted(scenario.signals.size(), "signal")),
      .worries = std::move(warnings),
      .summary = std::move(summary)};
  report.figures.push_back({"Satellites, mean", fixed(counts_.mean(), 1)});
  report.judge("Fewest", fixed(counts_.low(), 0), counts_.low() < 4,
               fmt::format("{} at times has under four satellites, which give no position", first));

  Grid strengths{{"C/N₀", Width::most, "Of each satellite's first signal."},
                 time_axis(span),
                 {},
                 {.unit = "dB-Hz", .decimals = 1}};
  strengths.z.range = {25, 55};
  fill_rows(strengths, cn0_dbhz_, &Tally::mean);
  const Plot count{{"Satellites"}, time_axis(span), {.decimals = 0}, {{"", in_view_.points(), Style::steps}}};
  Section path{fmt::format("The path of {}", first)};
  if (moves_) path_->add_cards(path);
  report.sections = {
      std::move(path),
      {fmt::format("The sky of {}", first),
       {std::move(strengths),
        sky_.card(Width::third, scenario.spacecraft ? antenna_sides() : std::vector<std::string>()), count}},
      recording ? samples_section(*recording) : Section{},
      {"Receivers", {receiver_table(scenario, tallies)}}};
  return report;
}

}  // namespace perigee::apps::report
