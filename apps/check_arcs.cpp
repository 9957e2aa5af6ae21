#include "apps/check_arcs.hpp"

#include <fmt/core.h>

#include "apps/compare_spacecraft.hpp"

namespace perigee::apps {
namespace {

nav::TimeSpan shared_by(const Track& a, const Track& b) {
  return {std::max(a.span().first, b.span().first), std::min(a.span().last, b.span().last)};
}

std::optional<nav::OrbitComparison> compare_within(const nav::TimeSpan& span, const Track& track, const Track& less) {
  std::vector<nav::SolutionRow> rows;
  std::ranges::copy_if(track.rows, std::back_inserter(rows), [&](const auto& row) { return span.contains(row.time); });
  if (rows.empty()) return std::nullopt;
  const nav::ReferenceOrbit reference(less.rows, less.kinematic ? std::nullopt : std::optional(less.path));
  return nav::compare_orbits(rows, reference, nav::ComparedEpochs::prefer_shared);
}

/// Days that are given up to their last step before midnight meet there, once the earlier is carried on by that step.
std::optional<nav::OrbitComparison> jump_between(const Track& earlier, const Track& later) {
  const GpsTime time = later.span().first;
  const auto carried = earlier.kinematic ? std::nullopt : earlier.path.at(time);
  if (!carried) return std::nullopt;
  const nav::ReferenceOrbit reference({{.time = time, .position = carried->position, .velocity = carried->velocity}});
  return nav::compare_orbits(std::span(later.rows).first(1), reference, nav::ComparedEpochs::all);
}

nav::TimeSpan span_of(const nav::OrbitComparison& comparison) {
  return {comparison.differences.front().time, comparison.differences.back().time};
}

/// Each pair counts alike, however long it is.
double rms_3d_m(std::span<const PieceDifference> differences) {
  double squares_m2 = 0;
  for (const PieceDifference& each : differences) squares_m2 += std::pow(each.comparison.position_m.rms_3d, 2);
  return std::sqrt(squares_m2 / static_cast<double>(differences.size()));
}

void print_row(Console& console, std::string_view name, const nav::OrbitStatistics& s) {
  console.print("  {:<42} {:>7} {:>9.4f} {:>9.4f} {:>9.4f} {:>9.4f} {:>9.4f}\n", name, s.epochs, s.rms[0], s.rms[1],
                s.rms[2], s.rms_3d, s.max_3d);
}

}  // namespace

std::vector<PieceDifference> overlaps_of(std::span<const OrbitPiece> pieces, Seconds trim, Reporter& reporter) {
  std::vector<PieceDifference> overlaps;
  std::map<bool, const OrbitPiece*> last_of_kind;
  for (const OrbitPiece& later : pieces) {
    const OrbitPiece* earlier = std::exchange(last_of_kind[later.track.kinematic], &later);
    if (earlier == nullptr) continue;
    const auto [first, last] = shared_by(earlier->track, later.track);
    const Seconds cut = first < last ? trim : Seconds{0};
    auto comparison = first <= last ? compare_within({first + cut, last - cut}, later.track, earlier->track)
                                    : jump_between(earlier->track, later.track);
    if (comparison) {
      overlaps.push_back({&later, earlier, std::move(*comparison)});
    } else {
      reporter.warn(fmt::format("{} and {} share no epoch{}, so they are not compared", earlier->file, later.file,
                                cut > Seconds{0} ? " that --trim leaves" : ""));
    }
  }
  return overlaps;
}

std::vector<PieceDifference> kinematic_differences(std::span<const OrbitPiece> pieces, Reporter& reporter) {
  std::vector<PieceDifference> differences;
  for (const OrbitPiece& piece : pieces) {
    if (!piece.track.kinematic) continue;
    const OrbitPiece& smooth = *std::ranges::max_element(pieces, {}, [&](const OrbitPiece& other) {
      const auto [first, last] = shared_by(piece.track, other.track);
      return std::pair{!other.track.kinematic, last - first};
    });
    if (smooth.track.kinematic) break;
    if (auto comparison = compare_within(smooth.track.span(), piece.track, smooth.track)) {
      differences.push_back({&piece, &smooth, std::move(*comparison)});
    } else {
      reporter.warn(fmt::format("{} shares no epoch with a smooth orbit, so it is compared with none", piece.file));
    }
  }
  return differences;
}

Json to_json(std::span<const PieceDifference> differences) {
  if (differences.empty()) return {};
  Json pairs = Json::array();
  for (const auto& [piece, less, comparison] : differences) {
    Json pair{{"orbit", piece->file},
              {"less", less->file},
              {"first_gps", to_iso8601(span_of(comparison).first)},
              {"last_gps", to_iso8601(span_of(comparison).last)}};
    pair.update(to_json(comparison.position_m));
    pair["high_pass"] = to_json(comparison.high_pass_m);
    pairs.push_back(std::move(pair));
  }
  return {{"rms_3d_m", rounded(rms_3d_m(differences), 5)}, {"pairs", pairs}};
}

void print(Console& console, std::string_view title, std::span<const PieceDifference> differences,
           bool with_high_pass) {
  if (differences.empty()) return;
  console.print("{:<44} {:>7} {:>9} {:>9} {:>9} {:>9} {:>9}\n", fmt::format("{}, RMS in metres", title), "epochs",
                "radial", "along", "cross", "3D", "largest");
  for (const auto& [piece, less, comparison] : differences) {
    console.print("{} less {}\n", piece->file, less->file);
    print_row(console, to_string(span_of(comparison)), comparison.position_m);
    if (with_high_pass && comparison.high_pass_m)
      print_row(console, fmt::format("after {:g} min high-pass", nav::high_pass_length.count() / 60),
                *comparison.high_pass_m);
  }
  console.print("3D RMS {:.4f} m\n\n", rms_3d_m(differences));
}

}  // namespace perigee::apps
