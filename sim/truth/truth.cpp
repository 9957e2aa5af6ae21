#include "sim/truth/truth.hpp"

#include <stdexcept>

#include "dsp/signal_table.hpp"
#include "nav/models/ionosphere.hpp"
#include "nav/models/troposphere.hpp"

namespace perigee::sim {
namespace {

class OneOrbit final : public nav::OrbitSource {
 public:
  explicit OneOrbit(const AnyEphemeris& ephemeris) : ephemeris_(&ephemeris) {}
  [[nodiscard]] std::optional<nav::SatelliteState> state(SatelliteId /*satellite*/, GpsTime time) const override {
    return state_of(*ephemeris_, time);
  }

 private:
  const AnyEphemeris* ephemeris_;
};

/// The ionosphere's delay over that on L1.
double dispersion(const dsp::Signal& signal) {
  if (signal.sidebands.empty()) return std::pow(l1_carrier_hz / signal.carrier_hz, 2);
  return std::sqrt(dispersion(dsp::signal_of(signal.sidebands[0])) * dispersion(dsp::signal_of(signal.sidebands[1])));
}

/// E5's group delay is a slope of the phase across its band, so each sideband's carrier has its share.
double sideband_cycles(const Transmitter& transmitter, const dsp::Signal& signal) {
  if (signal.id != SignalId::gal_e5a && signal.id != SignalId::gal_e5b) return 0;
  return (signal.carrier_hz - dsp::signal_of(SignalId::gal_e5).carrier_hz) *
         transmitter.code_delays_s[static_cast<int>(SignalId::gal_e5)];
}

}  // namespace

Truth::Truth(Scenario scenario, Reporter& reporter)
    : scenario_(std::move(scenario)),
      trajectory_(std::holds_alternative<Site>(scenario_.receiver)
                      ? make_trajectory(std::get<Site>(scenario_.receiver), scenario_.start)
                      : make_trajectory(std::get<Orbit>(scenario_.receiver), scenario_.start)),
      sky_(make_sky(scenario_, reporter)),
      clock_noise_(Random(scenario_.seed)["clock"],
                   scenario_.oscillator.stability.scaled(scenario_.errors.receiver_clock), 1.0 / 16, 1e6) {}

double Truth::clock_wander_s(GpsTime time) const { return clock_noise_.offset_s((time - scenario_.start).count()); }

std::vector<Transmission> Truth::transmissions() const {
  std::vector<Transmission> all;
  for (const auto& [satellite, transmitter] : sky_.transmitters) {
    for (const SignalId signal : scenario_.signals) {
      if (const auto prn = transmitter.prn(signal)) all.push_back({signal, satellite, *prn});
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
  const Transmitter& transmitter = sky_.transmitters.at(transmission.satellite);
  const auto emission = nav::solve_light_time(OneOrbit(transmitter.ephemeris), transmission.satellite, position, time);
  const dsp::Signal& signal = dsp::signal_of(transmission.signal, transmitter.prn(transmission.signal).value_or(0));
  const nav::Geodetic site = nav::to_geodetic(position);
  const nav::LookAngles look = nav::LocalFrame(site).look_angles(emission->line_of_sight);

  double range_m = emission->range_m - speed_of_light_mps * emission->satellite.clock_offset_s;
  if (scenario_.troposphere) range_m += nav::troposphere_delay_m(site, look.elevation_rad);
  const auto& klobuchar = broadcast().parameters().klobuchar;
  const double ionosphere_m =
      klobuchar ? dispersion(signal) * nav::klobuchar_delay_m(*klobuchar, site, look, emission->time) : 0;
  const double group_delay_m = speed_of_light_mps * transmitter.code_delays_s[static_cast<int>(signal.id)];
  return {.pseudorange_m = range_m + ionosphere_m + group_delay_m,
          .phase_cycles =
              (range_m - ionosphere_m) * signal.carrier_hz / speed_of_light_mps + sideband_cycles(transmitter, signal),
          .look = look,
          .in_view = look.elevation_rad >= scenario_.elevation_mask_rad &&
                     (look.elevation_rad >= 0 || nav::lowest_height_m(position, emission->satellite.position) > 0),
          .cn0_dbhz = scenario_.cn0_dbhz};
}

double Truth::doppler_hz(Transmission transmission, GpsTime time) const {
  // A difference takes in the rate of every correction. Over this step it is good to 0.1 mHz.
  constexpr Seconds step{0.02};
  return (arrival(transmission, time - step / 2).phase_cycles - arrival(transmission, time + step / 2).phase_cycles) /
         step.count();
}

}  // namespace perigee::sim
