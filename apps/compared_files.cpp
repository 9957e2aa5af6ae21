#include "apps/compared_files.hpp"

#include <fmt/core.h>

#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/file_kind.hpp"
#include "nav/formats/sinex.hpp"
#include "nav/formats/solution_reader.hpp"
#include "nav/formats/sp3.hpp"
#include "nav/products/trajectory.hpp"

namespace perigee::apps {
namespace {

using nav::FileKind;
using Point = nav::Position<nav::Itrf>;

/// The name that `flag` gives, in the file's own case, or else the file's only one.
std::string choose(const std::set<std::string>& names, const std::optional<std::string>& wanted,
                   const std::string& path, std::string_view what) {
  if (names.empty()) throw DataError(fmt::format("{}: it holds no {}'s position; give a file that does", path, what));
  if (!wanted && names.size() == 1) return *names.begin();
  for (const std::string& name : names) {
    if (wanted && to_lower(name) == to_lower(*wanted)) return name;
  }
  const std::string held = names.size() == 1
                               ? "only " + *names.begin()
                               : fmt::format("{} {}s, {} to {}", names.size(), what, *names.begin(), *names.rbegin());
  if (!wanted) throw UsageError(fmt::format("{}: it holds {}; choose one with --{}", path, held, what));
  throw DataError(fmt::format("{}: {} is not in it, but {}; check --{}", path, *wanted, held, what));
}

std::string choose_track(const nav::OrbitTable& table, const std::string& path, const Choice& choice) {
  std::set<std::string> names;
  for (const auto& [name, samples] : table.tracks) names.insert(name);
  return choose(names, choice.satellite, path, "satellite");
}

std::vector<nav::SolutionRow> read_track(const std::string& path, const Choice& choice) {
  const nav::OrbitTable table = nav::read_sp3(path);
  std::vector<nav::SolutionRow> rows;
  for (const nav::OrbitSample& sample : table.tracks.at(choose_track(table, path, choice))) {
    if (sample.position) rows.push_back({.time = sample.time, .position = *sample.position});
  }
  return rows;
}

OpenReference open_orbit(const std::string& path, const Choice& choice) {
  const std::vector tables{nav::read_sp3(path)};
  const nav::Trajectory trajectory(tables, choose_track(tables.front(), path, choice));
  const auto span = trajectory.span();
  if (!span) throw DataError(fmt::format("{}: the satellite has no position; give another file", path));
  return {[trajectory, span = *span](GpsTime time) {
            const auto point = span.distance_to(time) <= nav::epoch_tolerance ? trajectory.at(time) : std::nullopt;
            return point ? std::optional(point->position) : std::nullopt;
          },
          span};
}

OpenReference open_station(const std::string& path, const Choice& choice, GpsTime time, Reporter& reporter) {
  const std::vector files{nav::read_sinex(path)};
  std::set<std::string> names;
  for (const nav::StationSolution& solution : files.front().solutions) names.insert(solution.station);
  const auto wanted = choice.station ? std::optional(choice.station->substr(0, 4)) : std::nullopt;
  const nav::StationSolution station = *nav::find_station(files, choose(names, wanted, path, "station"), time);

  constexpr Seconds month{30 * seconds_per_day};
  if (!station.velocity && std::chrono::abs(time - station.epoch) > month) {
    reporter.warn(fmt::format("{}: {} is given for {} without a velocity, and plates move by centimetres a year", path,
                              station.station, to_iso8601(station.epoch, 0)));
  }
  return {[station](GpsTime at) { return station.position_at(at); }};
}

/// Empty if it is meant as a file's name.
std::optional<Point> parse_point(const std::string& argument) {
  const auto parts = split(argument, ',');
  std::error_code missing;
  if (parts.size() == 1 || !parse_number(parts.front()) || std::filesystem::exists(argument, missing)) {
    return std::nullopt;
  }
  const auto part = [&](std::size_t i) { return parts.size() == 3 ? parse_number(parts[i]).value_or(NAN) : NAN; };
  const Point point{part(0), part(1), part(2)};
  // Latitude, longitude and height would be a point near the Earth's centre.
  if (norm(point) > 6000e3 && norm(point) < 1e10) return point;
  throw UsageError(fmt::format("'{}' is no place on or above the Earth; give X,Y,Z in metres", argument));
}

}  // namespace

std::vector<nav::SolutionRow> read_solution(const std::string& path, const Choice& choice) {
  std::vector<nav::SolutionRow> rows;
  switch (const FileKind kind = nav::identify_file(path)) {
    case FileKind::solution_csv: rows = nav::read_solution_csv(path); break;
    case FileKind::rtklib_pos: rows = nav::read_rtklib_pos(path); break;
    case FileKind::sp3: rows = read_track(path, choice); break;
    default:
      throw DataError(
          fmt::format("{}: the content is {}; give a CSV with time_gps, x_m, y_m and z_m, an RTKLIB solution with its "
                      "header, or SP3",
                      path, name_of(kind)));
  }
  if (rows.empty())
    throw DataError(fmt::format("{}: it holds no position; give the result of a run that had a fix", path));
  return rows;
}

OpenReference open_reference(const std::string& argument, const Choice& choice, GpsTime time, Reporter& reporter) {
  const auto point = parse_point(argument);
  const FileKind kind = point ? FileKind::unknown : nav::identify_file(argument);
  if (kind == FileKind::sinex) return open_station(argument, choice, time, reporter);
  if (choice.station) throw UsageError(fmt::format("--station: {} is no SINEX file; leave the flag out", argument));
  if (point) return {[point](GpsTime) { return point; }};
  if (kind == FileKind::sp3) return open_orbit(argument, choice);
  std::vector<nav::SolutionRow> rows = read_solution(argument, choice);
  const nav::TimeSpan span{rows.front().time, rows.back().time};
  return {nav::reference_of(std::move(rows)), span};
}

}  // namespace perigee::apps
