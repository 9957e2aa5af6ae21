#include "apps/reception.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "apps/output_folder.hpp"
#include "apps/reception_files.hpp"
#include "apps/reception_summary.hpp"
#include "apps/report/reception_report.hpp"
#include "core/constants.hpp"
#include "core/error.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "sdr/corrections/corrector.hpp"
#include "sdr/front_end/band.hpp"
#include "sdr/front_end/coverage.hpp"
#include "sdr/input/live/live_source.hpp"
#include "sdr/input/recorder.hpp"

namespace perigee::apps {
namespace {

nav::BroadcastStore read_known_orbits(const std::filesystem::path& path, Reporter& reporter) {
  nav::NavigationFile file = nav::read_rinex_navigation(path);
  if (file.store.empty())
    throw DataError(fmt::format("{}: it holds no ephemeris; give a file that does", path.string()));
  reporter.note(fmt::format("{}: RINEX navigation, {} ephemerides of {} satellites", path.string(),
                            file.ephemerides_read, file.store.known_satellites().size()));
  return std::move(file.store);
}

/// The file that the user named or, for a live source, one in the output folder.
std::optional<std::filesystem::path> state_file_for(const ReceiveRequest& request, const sdr::StreamInfo& stream) {
  if (request.state_file || !stream.live || request.folder.empty()) return request.state_file;
  return request.folder / "receiver-state.json";
}

std::optional<sdr::SavedState> read_state(const ReceiveRequest& request, const sdr::StreamInfo& stream,
                                          Reporter& reporter) {
  const auto path = state_file_for(request, stream);
  if (!path || !exists(*path)) return std::nullopt;
  try {
    sdr::SavedState state = sdr::read_saved_state(*path);
    reporter.note(fmt::format("{}: the state of {}, with {} almanacs and an oscillator {:+.2f} ppm off", path->string(),
                              to_iso8601(state.time, 0), state.almanacs.size(), 1e6 * state.oscillator_error));
    return state;
  } catch (const DataError&) {
    if (request.state_file) throw;
    // A power cut must not keep a station from starting again.
    reporter.warn(fmt::format("{}: it cannot be read, so the start is cold", path->string()));
    return std::nullopt;
  }
}

/// A warm start is not worth ending a run for.
void write_state(const std::filesystem::path& path, const sdr::SavedState& state, Reporter& reporter) {
  try {
    sdr::write_saved_state(path, state);
  } catch (const DataError& error) {
    reporter.warn(fmt::format("{}; the next start will be cold", error.what()));
  }
}

sdr::ReceiverSettings settings_for(const ReceiveRequest& request, std::span<const sdr::StreamInfo> streams,
                                   Reporter& reporter) {
  sdr::ReceiverSettings settings{.signals = sdr::choose_signals(streams, request.input.signals),
                                 .search = request.input.search,
                                 .tracking = sdr::profile_of(request.input.search.dynamics).tracking,
                                 .mitigation = {.notch = !request.no_notch, .blanking = !request.no_blanking},
                                 .positioning = {.elevation_mask_rad = request.elevation_mask_deg * radians_per_degree},
                                 .interval_s = request.interval_s,
                                 .rough_position = request.rough_position,
                                 .saved = read_state(request, streams.front(), reporter),
                                 .stop = request.input.options.stop};
  dsp::TrackingSettings& tracking = settings.tracking;
  if (request.pll_bandwidth_hz) tracking.pll_bandwidth_hz = tracking.narrowest_pll_hz = *request.pll_bandwidth_hz;
  if (request.dll_bandwidth_hz) tracking.dll_bandwidth_hz = tracking.narrowest_dll_hz = *request.dll_bandwidth_hz;
  tracking.double_delta = request.double_delta;
  tracking.coherent_s = std::min(tracking.coherent_s, 0.3 / tracking.pll_bandwidth_hz);  // a wide loop needs short sums
  if (request.date) settings.date = *request.date + Seconds{request.input.options.start_s};
  if (request.navigation_file) settings.known_orbits = read_known_orbits(*request.navigation_file, reporter);
  if (request.rough_position &&
      !((request.navigation_file || settings.saved) && (settings.date || streams.front().start_time))) {
    reporter.warn("--near has no effect without orbits and a time; give --nav and --date too");
  }
  return settings;
}

/// What the receiver cannot know of its own run.
void settle_outcome(Reception& reception, Reporter& reporter) {
  // A stream's ephemerides can give positions where the receiver has no fix of its own.
  if (reception.corrections && reception.corrections->last_solution) reception.summary.diagnosis.reset();
  if (!reception.cut_short()) return;
  reception.summary.diagnosis.reset();
  reception.summary.fault =
      fmt::format("stopped after {:.1f} s, before the end of the recording", reception.summary.duration_s);
  reporter.warn(*reception.summary.fault);
}

}  // namespace

bool Reception::cut_short() const {
  const sdr::StreamInfo& stream = streams.front();
  return settings.stop.stop_requested() && !stream.live && stream.length &&
         summary.duration_s < static_cast<double>(*stream.length) / stream.rate_hz - sdr::Band::snapshot_s;
}

void Reception::require_success() const {
  if (summary.fault) {
    throw DataError(fmt::format("{} (the results of the first {:.3f} s are kept)", *summary.fault, summary.duration_s));
  }
  if (summary.diagnosis) throw DataError(*summary.diagnosis);
}

Reception receive_into_folder(const ReceiveRequest& request, Console& console) {
  const auto corrector = open_corrector(request, console);
  const sdr::SampleSources sources = request.input.open(console);
  Reception reception{sdr::infos_of(sources)};
  for (const auto& source : sources) reception.live_settings.push_back(sdr::live_settings_of(*source));
  reception.settings = settings_for(request, reception.streams, console);
  reception.state_file = state_file_for(request, reception.streams.front());

  const std::filesystem::path& folder = request.folder;
  std::vector<std::filesystem::path> inputs = request.input.files();
  inputs.push_back(request.navigation_file.value_or(""));
  inputs.push_back(request.state_file.value_or(""));
  std::vector<std::string> results{"observations.rnx", "navigation.rnx", "solution.csv",
                                   "e6_pages.csv",     "summary.json",   "report.html"};
  const auto& recorder = request.input.options.recorder;
  if (recorder) std::ranges::copy(recorder->file_names(), std::back_inserter(results));
  std::ranges::copy(request.corrections.inputs(), std::back_inserter(inputs));
  std::ranges::copy(request.corrections.results(), std::back_inserter(results));
  OutletContext context{reception.streams, reception.settings, inputs};
  for (const std::string& result : results) context.files.push_back(folder / result);
  OpenOutlets opened = request.outlets.open(context, console);
  reception.outlet_targets = opened.targets;
  std::optional<ReceptionFiles> files;
  if (folder.empty() && reception.streams.front().live && !recorder) {
    console.note("no files are written; give -o DIR to keep the observations and positions");
  } else {
    if (request.rotation) set_aside_earlier_run(folder, results, inputs);
    prepare_output_folder(folder, results, inputs);
    files.emplace(folder, reception.settings, request.rinex_version, request.rotation,
                  request.corrections.positioning.antenna_type);
    if (corrector) corrector->save_in(folder);
    if (recorder) console.note("recording to " + recorder->start(folder).string());
  }
  const auto keep = [&](const auto& result) {
    if (files) files->write(result);
  };
  report::ReceptionLog log(reception.settings.signals, Seconds{reception.settings.interval_s});
  sdr::Outlets outlets = std::move(opened.outlets);
  sdr::ReceiverSinks sinks{.epoch =
                               [&](const sdr::EpochReport& own) {
                                 const sdr::EpochReport epoch = corrector ? corrector->correct(own) : own;
                                 for (const auto& outlet : outlets) outlet->take_epoch(epoch);
                                 keep(epoch);
                                 if (files) log.take(epoch);
                               },
                           .navigation = keep,
                           .e6_page = keep};
  if (files) sinks.history = [&](const auto& front_end, const auto& status) { log.take(front_end, status); };
  if (reception.state_file)
    sinks.state = [&](const sdr::SavedState& state) { write_state(*reception.state_file, state, console); };
  if (std::ranges::any_of(outlets, &sdr::Outlet::wants_status)) {
    sinks.status = [&](const sdr::ReceiverStatus& status) {
      for (const auto& outlet : outlets) outlet->take_status(status);
    };
  }

  reception.summary = sdr::receive(sources, reception.settings, sinks, console, request.input.reopen());
  for (const auto& outlet : outlets) outlet->finish();
  if (recorder) recorder->finish();
  if (corrector) reception.corrections = corrector->finish();
  settle_outcome(reception, console);
  console.clear_progress();
  if (files) files->finish(console);
  reception.json = summary_json(request, reception, console.warnings());
  if (!files) return reception;
  nav::write_whole_file(folder / "summary.json", reception.json);
  reception.report = report::of_reception(reception, log, console.warnings());
  report::write(folder, reception.report);
  return reception;
}

}  // namespace perigee::apps
