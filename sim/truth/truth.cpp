#include "sim/truth/truth.hpp"

#include <fmt/core.h>

#include <mutex>

#include "sim/sky/broadcast.hpp"
#include "sim/truth/ray_tracer.hpp"

namespace perigee::sim {
namespace {

/// Geometry gives the wind-up only within a turn. The whole turns are counted from the start, at steps in which it
/// changes by well under half of one.
class WindUpHistory {
 public:
  [[nodiscard]] double shortly_before(GpsTime time, SatelliteId satellite, const RayTracer& tracer) {
    const GpsTime start = tracer.scenario().start;
    const auto index = static_cast<std::size_t>(std::max((time - start) / step, 0.0));
    const std::scoped_lock lock(mutex_);
    for (; steps_ <= index; ++steps_) {
      const Pose pose = tracer.platform().pose(start + static_cast<double>(steps_) * step);
      for (const auto& [id, transmitter] : tracer.sky().transmitters) {
        std::vector<float>& history = cycles_[id];
        const double earlier_cycles = history.empty() ? 0 : history.back();
        const auto ray = tracer.trace(transmitter, pose, earlier_cycles);
        history.push_back(static_cast<float>(ray ? ray->wind_up_cycles : earlier_cycles));
      }
    }
    return cycles_.at(satellite)[index];
  }

 private:
  static constexpr Seconds step{30};

  std::mutex mutex_;
  std::size_t steps_ = 0;
  std::map<SatelliteId, std::vector<float>> cycles_;
};

void note_high_track(const Truth& truth, Reporter& reporter) {
  const Scenario& scenario = truth.scenario();
  const auto* path = std::get_if<RecordedPath>(&scenario.receiver);
  if (path == nullptr || scenario.in_orbit()) return;
  constexpr int steps = 20;
  for (int i = 0; i <= steps; ++i) {
    const GpsTime time = scenario.start + Seconds{scenario.duration_s * i / steps};
    if (nav::to_geodetic(truth.receiver(time).position).height_m <= 100e3) continue;
    return reporter.note(
        fmt::format("{}: the track is above 100 km but is taken for a vehicle's, with a level antenna and no "
                    "truth.sp3; for a spacecraft add receiver.mass_kg",
                    path->file.string()));
  }
}

}  // namespace

struct Truth::Parts {
  Parts(const Scenario& scenario, std::shared_ptr<const Sky> sky) : tracer(scenario, std::move(sky)) {}

  RayTracer tracer;
  WindUpHistory wind_up;
  std::once_flag broadcast_made;
  nav::BroadcastStore broadcast;
};

Truth::Truth(const Scenario& scenario, Reporter& reporter)
    : parts_(std::make_shared<Parts>(scenario, std::make_shared<const Sky>(scenario, reporter))) {
  if (const auto& attitude = tracer().platform().attitude())
    attitude->warn_of_coverage({scenario.start, scenario.end()}, reporter);
  note_high_track(*this, reporter);
}

Truth Truth::of_receiver(std::size_t index) const {
  Scenario own = scenario();
  own.name = own.receiver_names().at(index);
  own.receiver = motion_of_receiver(own, index, receiver(own.start));
  if (index > 0) own.seed = Random(own.seed)["receiver"][static_cast<std::int64_t>(index)].bits();
  own.formation.clear();
  own.walker.reset();
  return Truth(std::make_shared<Parts>(own, tracer().shared_sky()));
}

const RayTracer& Truth::tracer() const { return parts_->tracer; }

const Scenario& Truth::scenario() const { return tracer().scenario(); }

const nav::BroadcastStore& Truth::broadcast() const {
  std::call_once(parts_->broadcast_made, [&] {
    // The frames that arrive at the start began earlier.
    const nav::TimeSpan span{scenario().start - Seconds{60}, scenario().end() + Seconds{1}};
    parts_->broadcast = messages_within(span, tracer().sky(), scenario()).store;
  });
  return parts_->broadcast;
}

std::vector<Transmission> Truth::transmissions() const {
  std::vector<Transmission> all;
  for (const auto& [satellite, transmitter] : tracer().sky().transmitters) {
    for (const SignalId signal : scenario().signals) {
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

ReceiverState Truth::receiver(GpsTime time) const { return tracer().platform().state(time); }

double Truth::clock_wander_s(GpsTime time) const { return tracer().platform().clock_wander_s(time); }

double Truth::clock_offset_s(GpsTime time) const {
  return scenario().oscillator_offset_ppm * 1e-6 * (time - scenario().start).count() + clock_wander_s(time);
}

Arrival Truth::arrival(Transmission transmission, GpsTime time) const {
  const Transmitter& transmitter = tracer().sky().transmitters.at(transmission.satellite);
  const double wind_up_cycles =
      scenario().errors.wind_up ? parts_->wind_up.shortly_before(time, transmission.satellite, tracer()) : 0;
  const Pose pose = tracer().platform().pose(time);
  const auto ray = tracer().trace(transmitter, pose, wind_up_cycles);
  if (!ray) return {};
  return tracer().arrival(*ray, pose,
                          dsp::signal_of(transmission.signal, transmitter.prn(transmission.signal).value_or(0)));
}

double Truth::doppler_hz(Transmission transmission, GpsTime time) const {
  // A difference takes in the rate of every correction. Over this step it is good to 0.1 mHz.
  constexpr Seconds step{0.02};
  return (arrival(transmission, time - step / 2).phase_cycles - arrival(transmission, time + step / 2).phase_cycles) /
         step.count();
}

}  // namespace perigee::sim
