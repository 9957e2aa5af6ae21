#include <fmt/core.h>

#include <limits>
#include <set>

#include "apps/commands.hpp"
#include "apps/json.hpp"
#include "apps/opening_survey.hpp"
#include "apps/output_folder.hpp"
#include "apps/report/failure.hpp"
#include "apps/report/search_report.hpp"
#include "apps/time_and_place.hpp"
#include "core/error.hpp"
#include "nav/formats/file_kind.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "nav/formats/solution_csv.hpp"
#include "nav/models/troposphere.hpp"
#include "sdr/diagnosis/sample_probe.hpp"
#include "sdr/predictions.hpp"
#include "sdr/search/code_phases.hpp"

namespace perigee::apps {
namespace {

struct Request {
  SampleRequest input;
  std::vector<std::string> navigation_files;
  std::optional<GpsTime> date;
  std::optional<nav::Position<nav::Itrf>> place;
  std::filesystem::path folder;
};

/// Raw samples can be anything, so only these are taken from among them.
void sort_files(Request& request) {
  std::erase_if(request.input.samples, [&](const std::string& path) {
    std::error_code unknown;
    if (!std::filesystem::is_regular_file(path, unknown)) return false;
    const nav::FileKind kind = nav::identify_file(path);
    if (kind == nav::FileKind::sp3 || kind == nav::FileKind::rinex_observation || kind == nav::FileKind::rinex_clock)
      throw UsageError(fmt::format("{}: {} will not do; give RINEX navigation", path, name_of(kind)));
    if (kind == nav::FileKind::rinex_navigation) request.navigation_files.push_back(path);
    return kind == nav::FileKind::rinex_navigation;
  });
  if (request.input.samples.empty()) throw UsageError("no samples were given; name the recording too");
  if (request.navigation_files.empty()) {
    for (const std::string& path : request.input.samples) {
      std::error_code unknown;
      if (request.input.samples.size() > 1 && !std::filesystem::exists(path, unknown))
        throw DataError(path + ": there is no such file; check the path");
    }
    throw UsageError("none of the files is RINEX navigation; add that of the day");
  }
  if (!request.place) throw UsageError("no place was given; give one within 200 km, as in --near=55.5,8.45");
}

nav::BroadcastStore read_orbits(std::span<const std::string> paths, Reporter& reporter) {
  nav::BroadcastStore orbits(std::numeric_limits<std::size_t>::max());
  for (const std::string& path : paths) {
    const nav::NavigationFile file = nav::read_rinex_navigation(path);
    reporter.note(fmt::format("{}: RINEX navigation, {} ephemerides of {} satellites", path, file.ephemerides_read,
                              file.store.known_satellites().size()));
    orbits.add(file.store);
  }
  return orbits;
}

GpsTime rough_time(const Request& request, const sdr::StreamInfo& stream) {
  if (request.date) return *request.date + Seconds{request.input.options.start_s};
  if (stream.start_time) return *stream.start_time;
  throw UsageError(
      "the samples do not say when they were taken; give that within two minutes, in UTC, as in --date "
      "2020-06-25T12:11:34");
}

/// Of those that the streams hold or the user named, the ones whose systems have orbits for that time.
dsp::Signals signals_with_orbits(const Request& request, const sdr::SampleSources& sources,
                                 const nav::BroadcastStore& orbits, GpsTime time) {
  std::set<System> systems;
  for (const SatelliteId satellite : orbits.known_satellites()) {
    if (orbits.state(satellite, time)) systems.insert(satellite.system);
  }
  dsp::Signals signals = sdr::choose_signals(sdr::infos_of(sources), request.input.signals);
  std::erase_if(signals, [&](const dsp::Signal* signal) { return !systems.contains(signal->system); });
  if (!signals.empty()) return signals;
  throw DataError(
      fmt::format("no ephemeris of these signals covers {} GPS time; check --date, or give that day's navigation file",
                  to_iso8601(time, 0)));
}

std::string explain(nav::SnapshotFailure failure, const sdr::Survey& survey, std::size_t satellites, bool in_orbit) {
  if (failure == nav::SnapshotFailure::too_few_satellites) {
    return fmt::format(
        "{} satellites were found, but it takes {} on one carrier that are healthy and have ephemerides; "
        "give up to 0.1 s of samples, or the ephemerides of more systems",
        satellites, nav::min_snapshot_satellites);
  }
  if (failure == nav::SnapshotFailure::bad_geometry)
    return fmt::format(
        "the {} satellites are too weak or lie too close together; give up to 0.1 s of samples, or the ephemerides of "
        "more systems",
        satellites);
  if (survey.sightings.drift.inverted_spectrum) return sdr::inverted_spectrum_cause();
  return fmt::format(
      "the ranges of {} satellites fit no place near the guess; check that --near{} is within {}, and that --date is "
      "in UTC",
      satellites, in_orbit ? ", with its height," : "",
      satellites > nav::min_snapshot_satellites ? "200 km and the time within two minutes"
                                                : "40 km and the time within 30 s");
}

nav::SnapshotSolution find_position(const Request& request, const sdr::FrontEnd& front_end, const sdr::Survey& survey,
                                    const nav::BroadcastStore& orbits, const sdr::Whereabouts& guess,
                                    Reporter& reporter) {
  require_satellites(survey, front_end, request.input);
  const std::vector<nav::CodePhase> phases = sdr::measure_code_phases(front_end, survey, orbits, guess);
  const bool in_orbit = survey.dynamics == sdr::Dynamics::orbit;
  const auto result =
      nav::solve_snapshot(phases, orbits, {guess.position, guess.time, front_end.now().elapsed_s(), in_orbit});
  if (const auto* failure = std::get_if<nav::SnapshotFailure>(&result)) {
    std::set<SatelliteId> satellites;
    for (const nav::CodePhase& phase : phases) satellites.insert(phase.observation.satellite);
    throw DataError(fmt::format("no fix: {}", explain(*failure, survey, satellites.size(), in_orbit)));
  }
  const auto& solution = std::get<nav::SnapshotSolution>(result);
  if (solution.point.redundancy == 1)
    reporter.warn("only one satellite is spare, so a range that is some hundred metres wrong could have gone unseen");
  return solution;
}

nav::Enu sigmas_m(const nav::PointSolution& fix) {
  return fix.covariance.sigmas_m(nav::LocalFrame(nav::to_geodetic(fix.position)));
}

Json names_of(std::span<const SatelliteId> satellites) {
  Json names = Json::array();
  for (const SatelliteId satellite : satellites) names.push_back(to_string(satellite));
  return names;
}

Json fix_json(const nav::SnapshotSolution& solution) {
  const nav::PointSolution& fix = solution.point;
  const auto triple = [](double a, double b, double c) { return Json{rounded(a, 2), rounded(b, 2), rounded(c, 2)}; };
  const nav::Enu sigmas = sigmas_m(fix);
  const auto& motion = fix.motion;
  Json json = position_json(fix.time, fix.position);
  json.update({{"sigma_enu_m", triple(sigmas.east, sigmas.north, sigmas.up)},
               {"sigma_time_s", rounded(solution.time_sigma_s, 4)},
               {"velocity_mps", motion ? triple(motion->velocity.x, motion->velocity.y, motion->velocity.z) : Json()},
               {"satellites", names_of(fix.used)},
               {"excluded", names_of(fix.excluded)},
               {"redundancy", fix.redundancy},
               {"residual_rms_m", rounded(fix.residual_rms_m, 2)}});
  return json;
}

Json summary_json(const Request& request, const sdr::FrontEnd& front_end, const sdr::Whereabouts& guess,
                  const nav::SnapshotSolution& solution, const Console& console) {
  Json json = survey_json("snapshot", front_end, request.input);
  json["settings"]["guess"] = position_json(guess.time, guess.position);
  json.update(
      {{"navigation", request.navigation_files}, {"position", fix_json(solution)}, {"warnings", console.warnings()}});
  return json;
}

void print(Console& console, const nav::SnapshotSolution& solution) {
  const nav::PointSolution& fix = solution.point;
  const nav::Geodetic site = nav::to_geodetic(fix.position);
  const nav::Enu sigmas = sigmas_m(fix);
  console.print("{} GPS: latitude {:.6f}, longitude {:.6f}, height {:.1f} m, from {} satellites\n",
                to_iso8601(fix.time, 3), site.latitude_rad / radians_per_degree,
                site.longitude_rad / radians_per_degree, site.height_m, fix.used.size());
  console.print("sigmas: {:.1f} m east, {:.1f} m north, {:.1f} m up and {:.0f} ms; residuals: {:.1f} m\n", sigmas.east,
                sigmas.north, sigmas.up, 1e3 * solution.time_sigma_s, fix.residual_rms_m);
  if (fix.motion) console.print("speed: {:.1f} m/s\n", norm(fix.motion->velocity));
}

}  // namespace

void run_snapshot(Arguments arguments, Console& console) {
  Request request;
  Flags flags(
      "snapshot", "Finds a position from up to 0.1 s of samples. Name RINEX navigation files along with them.",
      "perigee snapshot capture.bin brdc.rnx --format ci8 --rate 4M --near=55.5,8.45 --date 2020-06-25T12:11:34");
  flags.text("-o,--output", "DIR", request.folder, "A folder for solution.csv, summary.json and report.html");
  flags.value("--near", "LAT,LON[,M]", "The place within 200 km; in orbit with its height in metres",
              [&](const std::string& text) { request.place = to_site(text); });
  flags.value("--date", "DATE", "When the recording began, in UTC, within two minutes (default: its metadata's)",
              [&](const std::string& text) { request.date = to_date(text); });
  request.input.add_flags(flags);
  if (!flags.parse(arguments, console)) return;
  const std::vector<std::filesystem::path> inputs = request.input.files();
  sort_files(request);
  if (nav::to_geodetic(*request.place).height_m > nav::top_of_atmosphere_m)
    request.input.search.dynamics = sdr::Dynamics::orbit;

  request.input.attach(console);
  const nav::BroadcastStore orbits = read_orbits(request.navigation_files, console);
  const sdr::SampleSources sources = request.input.open(console);
  const sdr::Whereabouts guess{rough_time(request, sources.front()->info()), *request.place};
  if (!request.folder.empty())
    prepare_output_folder(request.folder, {"solution.csv", "summary.json", "report.html"}, inputs);
  const sdr::FrontEnd front_end(sources, signals_with_orbits(request, sources, orbits, guess.time), console);
  const sdr::Survey survey =
      survey_opening(front_end, request.input.search, sdr::Depth::thorough, sdr::predictor_at(guess, orbits), console);
  const auto add_search = [&](report::Report& report) { report::add_search(report, front_end, survey.detections); };
  const nav::SnapshotSolution solution = report::or_failure(
      request.folder, "snapshot", console,
      [&] { return find_position(request, front_end, survey, orbits, guess, console); }, add_search);

  const std::string json = to_text(summary_json(request, front_end, guess, solution, console));
  flags.json() ? console.print("{}", json) : print(console, solution);
  if (request.folder.empty()) return;
  nav::SolutionRow row = nav::to_row(solution.point);
  row.clock_offset_s.reset();
  nav::write_solution_csv(request.folder / "solution.csv", {&row, 1});
  nav::write_whole_file(request.folder / "summary.json", json);
  report::Report report{.worries = console.warnings(), .summary = json};
  add_search(report);
  report::judge_snapshot(report, solution, orbits);
  report::write(request.folder, report);
}

}  // namespace perigee::apps
