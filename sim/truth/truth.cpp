#include "sim/truth/truth.hpp"

#include <stdexcept>

#include "dsp/signal_table.hpp"
#include "sim/truth/broadcast.hpp"

namespace perigee::sim {

Truth::Truth(Scenario scenario, Reporter& reporter)
    : scenario_(std::move(scenario)),
      trajectory_(
          std::visit([&](const auto& motion) { return make_trajectory(motion, scenario_.start); }, scenario_.receiver)),
      broadcast_(choose_broadcast(scenario_, reporter)),
      model_{nav::satellite_clock(), nav::l1_group_delay()} {
  if (scenario_.ionosphere) model_.push_back(nav::klobuchar_ionosphere(broadcast_.parameters().klobuchar));
  if (scenario_.troposphere) model_.push_back(nav::standard_troposphere());
}

std::vector<Transmission> Truth::transmissions() const {
  std::vector<Transmission> all;
  for (const SatelliteId satellite : broadcast_.satellites()) {
    for (const SignalId signal : scenario_.signals) {
      if (dsp::signal_of(signal).system == satellite.system) all.push_back({signal, satellite});
    }
  }
  return all;
}

std::vector<Transmission> Truth::in_view(GpsTime time) const {
  auto all = transmissions();
  std::erase_if(all, [&](Transmission transmission) { return !arrival(transmission, time).in_view; });
  return all;
}

Arrival Truth::arrival(Transmission transmission, GpsTime time) const {
  const nav::Position<nav::Itrf> position = receiver(time).position;
  const auto ephemerides = broadcast_.ephemerides(transmission.satellite);
  const auto emission = ephemerides.empty() ? std::nullopt
                                            : nav::solve_light_time(nav::EphemerisOrbit(ephemerides.front()),
                                                                    transmission.satellite, position, time);
  if (!emission) throw std::out_of_range(to_string(transmission.satellite) + " is not in the scenario");

  const double carrier_hz = dsp::signal_of(transmission.signal).carrier_hz;
  const nav::Geodetic site = nav::to_geodetic(position);
  const nav::LookAngles look = nav::LocalFrame(site).look_angles(emission->line_of_sight);
  const nav::Delay delay = nav::total_delay(model_, {carrier_hz, *emission, position, site, look});
  return {.pseudorange_m = emission->range_m + delay.code_m,
          .phase_cycles = (emission->range_m + delay.phase_m) * carrier_hz / speed_of_light_mps,
          .look = look,
          .in_view = look.elevation_rad >= scenario_.elevation_mask_rad &&
                     (look.elevation_rad >= 0 || nav::lowest_height_m(position, emission->satellite.position) > 0)};
}

double Truth::doppler_hz(Transmission transmission, GpsTime time) const {
  // A difference takes in the rate of every correction. Over this step it is good to 0.1 mHz.
  constexpr Seconds step{0.02};
  return (arrival(transmission, time - step / 2).phase_cycles - arrival(transmission, time + step / 2).phase_cycles) /
         step.count();
}

}  // namespace perigee::sim
