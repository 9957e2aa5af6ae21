#include "nav/positioning/ambiguity_resolution.hpp"

#include <cmath>

#include "nav/estimation/partial_fixing.hpp"

namespace perigee::nav {
namespace {

constexpr int min_differences = 4;

struct Families {
  std::vector<IntegerFamily> wide_lanes;
  std::vector<IntegerFamily> first_bands;
};

// Only like signals share the receiver's phase bias.
Families sort_into_families(std::span<const IntegerAmbiguity> ambiguities) {
  std::map<std::tuple<int, char, Tracking, char, Tracking>, IntegerFamily> sorted;
  const IntegerAmbiguity* first = nullptr;
  for (const IntegerAmbiguity& ambiguity : ambiguities) {
    if (first == nullptr || first->satellite != ambiguity.satellite) first = &ambiguity;
    Combination combination{{first->slot}};
    if (first != &ambiguity) combination.push_back({ambiguity.slot, -1});
    sorted[{family_of(first->satellite), first->band, first->tracking, ambiguity.band, ambiguity.tracking}].push_back(
        combination);
  }
  Families families;
  for (auto& [key, family] : sorted) {
    if (family.size() > 1)
      (family.front().size() == 1 ? families.first_bands : families.wide_lanes).push_back(std::move(family));
  }
  return families;
}

}  // namespace

Resolution resolve_ambiguities(Estimate& estimate, std::span<const IntegerAmbiguity> ambiguities, Mode mode,
                               double variance_factor) {
  // In cycles: the errors of published biases, and multipath that a long average hides from the covariance.
  const double bias_sigma = mode == Mode::rtk ? 0.04 : 0.07;
  // A lone receiver can trade a wrong set against height and troposphere.
  const double min_ratio = mode == Mode::rtk ? 2 : 3;
  const Families families = sort_into_families(ambiguities);
  Resolution resolution;
  if (const auto fix = fix_partially(estimate, families.wide_lanes, {1, bias_sigma}, min_differences))
    hold(estimate, *fix);
  // A few that fit among many that do not are more likely chance than truth. In PPP, young arcs have no say yet.
  const int needed = mode == Mode::rtk ? count_known(estimate, families.first_bands, INFINITY) / 2
                                       : (2 * count_known(estimate, families.first_bands, 0.2) + 2) / 3;
  if (const auto fix = fix_partially(estimate, families.first_bands, {variance_factor, bias_sigma, min_ratio},
                                     std::max(min_differences, needed))) {
    hold(estimate, *fix);
    resolution.ratio = std::min(fix->ratio, 999.0);
  }
  resolution.satellites = count_held(estimate, families.first_bands);
  resolution.integers = resolution.satellites + count_held(estimate, families.wide_lanes);
  return resolution;
}

}  // namespace perigee::nav
