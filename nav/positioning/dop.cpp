#include "nav/positioning/dop.hpp"

namespace perigee::nav {

std::optional<Dop> dilution_of_precision(std::span<const Sighting> sightings) {
  std::vector<Equation> equations;
  for (const Sighting& sighting : sightings) {
    const Enu towards = LocalFrame(sighting.link.site).to_enu(sighting.link.emission.line_of_sight);
    equations.push_back({.partials = {towards.east, towards.north, towards.up, 1}});
  }
  const auto fit = fit_least_squares(equations);
  if (!fit) return std::nullopt;
  const double horizontal = std::sqrt(fit->covariance(0, 0) + fit->covariance(1, 1));
  const double vertical = std::sqrt(fit->covariance(2, 2));
  return Dop{.position = std::hypot(horizontal, vertical), .horizontal = horizontal, .vertical = vertical};
}

}  // namespace perigee::nav
