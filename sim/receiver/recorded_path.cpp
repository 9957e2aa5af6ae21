#include "sim/receiver/recorded_path.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "nav/formats/file_kind.hpp"
#include "nav/formats/sp3.hpp"
#include "nav/formats/track_files.hpp"
#include "nav/products/trajectory.hpp"

namespace perigee::sim {
namespace {

using Step = nav::Position<nav::Itrf>;

/// Its first and last pieces are parabolas.
class Spline {
 public:
  explicit Spline(std::vector<nav::TrackPoint> points) : points_(std::move(points)), bends_(points_.size()) {
    const std::size_t last = points_.size() - 1;
    if (last < 2) return;
    // Thomas's elimination. Each bend is first kept as its own part, plus a share of the next.
    std::vector<double> shares(last, 1);
    for (std::size_t i = 1; i < last; ++i) {
      const double before_s = length_s(i - 1);
      const double after_s = length_s(i);
      const double pivot = 2 * (before_s + after_s) + before_s * shares[i - 1] + (i + 1 == last ? after_s : 0);
      bends_[i] = 1 / pivot * (6 * (slope(i) - slope(i - 1)) - before_s * bends_[i - 1]);
      shares[i] = i + 1 == last ? 0 : -after_s / pivot;
    }
    bends_[last] = bends_[last - 1];
    for (std::size_t i = last - 1; i-- > 0;) bends_[i] = bends_[i] + shares[i] * bends_[i + 1];
  }

  [[nodiscard]] ReceiverState at(GpsTime time) const {
    const auto next =
        std::ranges::upper_bound(points_.begin() + 1, points_.end() - 1, time, {}, &nav::TrackPoint::time);
    const auto i = static_cast<std::size_t>(next - points_.begin() - 1);
    const double t = (time - points_[i].time).count();
    const Step jerk = 1 / length_s(i) * (bends_[i + 1] - bends_[i]);
    const Step rate = slope(i) - length_s(i) / 6 * (2 * bends_[i] + bends_[i + 1]);
    return {points_[i].position + t * (rate + t / 2 * (bends_[i] + t / 3 * jerk)),
            nav::in_unit<nav::MetresPerSecond>(rate + t * (bends_[i] + t / 2 * jerk))};
  }

 private:
  [[nodiscard]] double length_s(std::size_t i) const { return (points_[i + 1].time - points_[i].time).count(); }
  [[nodiscard]] Step slope(std::size_t i) const {
    return 1 / length_s(i) * (points_[i + 1].position - points_[i].position);
  }

  std::vector<nav::TrackPoint> points_;
  /// Second derivatives.
  std::vector<Step> bends_;
};

void require_cover(const RecordedPath& path, const std::optional<nav::TimeSpan>& covered, const Scenario& scenario) {
  if (covered && covered->distance_to(scenario.start) < Seconds{1e-3} &&
      covered->distance_to(scenario.end()) < Seconds{1e-3})
    return;
  throw DataError(fmt::format("{}: the positions cover {}, and the scenario {}; change start_gps or duration_s",
                              path.file.string(), covered ? to_string(*covered) : "too few epochs",
                              to_string(nav::TimeSpan{scenario.start, scenario.end()})));
}

/// Across a gap the spline would swing far from any path that was taken.
void require_no_gap(const RecordedPath& path, const std::vector<nav::TrackPoint>& points, const Scenario& scenario) {
  std::vector<Seconds> steps(points.size() - 1);
  for (std::size_t i = 0; i < steps.size(); ++i) steps[i] = points[i + 1].time - points[i].time;
  const auto median = steps.begin() + (std::ssize(steps) - 1) / 2;
  std::ranges::nth_element(steps, median);
  // The half keeps rounding from deciding on a step of just ten.
  const Seconds longest = 10.5 * *median;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const GpsTime from = points[i].time;
    const GpsTime to = points[i + 1].time;
    if (to - from <= longest || to <= scenario.start || from >= scenario.end()) continue;
    throw DataError(fmt::format(
        "{}: the positions have a gap of {:g} s from {}, {:g} s into the scenario, where the usual step is {:g} s; "
        "fill it, or keep the scenario to one side of it",
        path.file.string(), (to - from).count(), to_iso8601(from, 0), (from - scenario.start).count(),
        median->count()));
  }
}

std::string track_name(const RecordedPath& path, const nav::OrbitTable& table) {
  if (table.tracks.contains(path.satellite)) return path.satellite;
  std::vector<std::string> names;
  for (const auto& [name, track] : table.tracks) {
    if (table.tracks.size() == 1 || name.starts_with('L')) names.push_back(name);
  }
  if (names.size() == 1 && path.satellite.empty()) return names.front();
  throw UsageError(
      fmt::format("{}: {}; name one of its orbits in receiver.trajectory.satellite{}{}", path.file.string(),
                  path.satellite.empty() ? "it does not hold just one low orbiter" : "it has no " + path.satellite,
                  names.empty() ? "" : ": ", fmt::join(names, ", ")));
}

Trajectory sp3_path(const RecordedPath& path, const Scenario& scenario) {
  const std::vector tables{nav::read_sp3(path.file)};
  const auto orbit = std::make_shared<const nav::Trajectory>(tables, track_name(path, tables.front()));
  require_cover(path, orbit->span(), scenario);
  return [orbit, file = path.file](GpsTime time) {
    if (const auto point = orbit->at(time)) return ReceiverState{point->position, point->velocity};
    throw DataError(fmt::format("{}: the orbit has a gap or a manoeuvre at {}; end the scenario before it",
                                file.string(), to_iso8601(time, 0)));
  };
}

}  // namespace

Trajectory recorded_path(const RecordedPath& path, const Scenario& scenario) {
  if (nav::identify_file(path.file) == nav::FileKind::sp3) return sp3_path(path, scenario);
  auto points = nav::read_track(path.file, scenario.start);
  require_cover(path, nav::TimeSpan{points.front().time, points.back().time}, scenario);
  require_no_gap(path, points, scenario);
  return [spline = std::make_shared<const Spline>(std::move(points))](GpsTime time) { return spline->at(time); };
}

}  // namespace perigee::sim
