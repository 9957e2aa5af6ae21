#include "nav/positioning/doppler_velocity.hpp"

#include "core/constants.hpp"
#include "nav/estimation/fault_exclusion.hpp"

namespace perigee::nav {
namespace {

/// In the velocity and c times the clock drift. The Doppler is the pseudorange's rate per second of the receiver's own
/// clock, so
///     rate (1 + drift) = range rate + c drift - c satellite drift,
/// which is linear in both: at 20 ppm and 7 km/s the product on the left is 0.14 m/s.
Equation doppler_equation(const Sighting& sighting, double doppler_hz, double sigma_mps) {
  const Emission& emission = sighting.link.emission;
  const double rate_mps = -doppler_hz * speed_of_light_mps / sighting.link.carrier_hz;
  const double at_rest_mps = range_rate_mps(emission, {});
  const auto partial = [&](const Velocity<Itrf>& unit) { return range_rate_mps(emission, unit) - at_rest_mps; };
  return {.partials = {partial({1, 0, 0}), partial({0, 1, 0}), partial({0, 0, 1}), 1 - rate_mps / speed_of_light_mps},
          .residual = rate_mps - at_rest_mps + speed_of_light_mps * emission.satellite.clock_drift,
          .sigma = sigma_mps * sighting.relative_noise()};
}

}  // namespace

std::optional<Motion> solve_motion(std::vector<Sighting> sightings, double sigma_mps) {
  std::erase_if(sightings, [](const Sighting& s) { return !std::isfinite(s.observation.doppler_hz.value_or(NAN)); });
  std::vector<Equation> equations;
  equations.reserve(sightings.size());
  for (const Sighting& sighting : sightings) {
    equations.push_back(doppler_equation(sighting, sighting.observation.doppler_hz.value_or(0), sigma_mps));
  }
  const auto screened = fit_excluding_faults(equations);
  if (!screened || !screened->consistent) return std::nullopt;
  const std::vector<double>& x = screened->fit.unknowns;
  return Motion{.velocity = {x[0], x[1], x[2]},
                .clock_drift = x[3] / speed_of_light_mps,
                .excluded = satellites_of(screened->fit.excluded, sightings)};
}

}  // namespace perigee::nav
