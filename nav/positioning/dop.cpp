#include "nav/positioning/dop.hpp"

#include "nav/estimation/least_squares.hpp"

namespace perigee::nav {

std::optional<Dop> dilution_of_precision(std::span<const Direction<Itrf>> directions, const LocalFrame& horizon) {
  std::vector<Equation> equations;
  for (const Direction<Itrf>& direction : directions) {
    const Enu towards = horizon.to_enu(direction);
    equations.push_back({.partials = {towards.east, towards.north, towards.up, 1}});
  }
  const auto fit = fit_least_squares(equations);
  if (!fit) return std::nullopt;
  const double horizontal = std::sqrt(fit->covariance(0, 0) + fit->covariance(1, 1));
  const double vertical = std::sqrt(fit->covariance(2, 2));
  return Dop{.position = std::hypot(horizontal, vertical), .horizontal = horizontal, .vertical = vertical};
}

}  // namespace perigee::nav
