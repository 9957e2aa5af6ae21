#include "nav/models/observation_model.hpp"

#include "core/constants.hpp"
#include "core/signal.hpp"
#include "nav/models/ionosphere.hpp"
#include "nav/models/troposphere.hpp"

namespace perigee::nav {
namespace {

constexpr double square(double x) { return x * x; }

/// The delay on L1 that a receiver in space meets, and that Klobuchar's model knows nothing of.
double topside_sigma_m(const Link& link) {
  constexpr double zenith_m = 1;
  constexpr double limb_m = 20;
  constexpr double top_of_ionosphere_m = 1000e3;
  const bool through_limb = link.look.elevation_rad < 0 &&
                            lowest_height_m(link.receiver, link.emission.satellite.position) < top_of_ionosphere_m;
  const double sigma_m = through_limb ? limb_m : zenith_m * klobuchar_obliquity(link.look.elevation_rad);
  return (1 - klobuchar_share(link.site.height_m)) * sigma_m;
}

}  // namespace

Delay total_delay(const ObservationModel& model, const Link& link) {
  Delay total;
  for (const Correction& correction : model) {
    const Delay delay = correction.delay(link);
    total.code_m += delay.code_m;
    total.phase_m += delay.phase_m;
    total.variance_m2 += delay.variance_m2;
  }
  return total;
}

Correction satellite_clock() {
  return {"satellite clock", [](const Link& link) {
            const SatelliteState& satellite = link.emission.satellite;
            const double delay_m = -speed_of_light_mps * satellite.clock_offset_s;
            return Delay{delay_m, delay_m, square(satellite.range_sigma_m)};
          }};
}

Correction l1_group_delay() {
  return {"group delay", [](const Link& link) {
            return Delay{.code_m = speed_of_light_mps * link.emission.satellite.l1_group_delay_s};
          }};
}

Correction klobuchar_ionosphere(const std::optional<Klobuchar>& parameters) {
  // The model removes a little over half of the delay, and the day's delay is a few times the floor.
  const double relative_sigma = parameters ? 0.4 : 2.0;
  return {"ionosphere", [model = parameters.value_or(Klobuchar{}), relative_sigma](const Link& link) {
            const double scale = square(l1_carrier_hz / link.carrier_hz);
            const double delay_m = scale * klobuchar_delay_m(model, link.site, link.look, link.emission.time);
            return Delay{delay_m, -delay_m, square(relative_sigma * delay_m) + square(scale * topside_sigma_m(link))};
          }};
}

Correction standard_troposphere() {
  return {"troposphere", [](const Link& link) {
            constexpr double weather = 0.05;
            const double delay_m = troposphere_delay_m(link.site, link.look.elevation_rad);
            return Delay{delay_m, delay_m, square(weather * delay_m)};
          }};
}

}  // namespace perigee::nav
