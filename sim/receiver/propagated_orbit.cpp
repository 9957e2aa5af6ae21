#include "sim/receiver/propagated_orbit.hpp"

#include <fmt/core.h>

#include <deque>
#include <mutex>

#include "core/error.hpp"
#include "nav/dynamics/force_model.hpp"
#include "nav/dynamics/leg.hpp"
#include "nav/formats/attitude_csv.hpp"
#include "nav/formats/file_kind.hpp"
#include "nav/formats/orbex.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::sim {
namespace {

nav::Spacecraft spacecraft_of(const Scenario& scenario) {
  return scenario.spacecraft ? *scenario.spacecraft : nav::generic_spacecraft({});
}

class PointMass final : public nav::ForceField {
 public:
  [[nodiscard]] nav::Forces at(GpsTime /*time*/, const nav::OrbitState& state) override {
    return {nav::in_unit<nav::MetresPerSecondSquared>(-nav::earth_gm_m3ps2 / std::pow(norm(state.position), 3) *
                                                      state.position)};
  }
  [[nodiscard]] nav::MainField main_field(GpsTime /*time*/) override { return {nav::earth_gm_m3ps2}; }
};

/// The project's force model, and what no model knows.
class TrueForces final : public nav::ForceField {
 public:
  TrueForces(const Scenario& scenario, Random random)
      : environment_(nav::EopSeries{}),
        gravitation_({}, {.degree = scenario.propagation.gravity_degree}),
        surface_(spacecraft_of(scenario), {}),
        attitude_(attitude_of(scenario)),
        model_(environment_, gravitation_, surface_, attitude_),
        start_(scenario.start),
        size_(scenario.errors.forces),
        random_(random) {}

  [[nodiscard]] nav::Forces at(GpsTime time, const nav::OrbitState& state) override {
    nav::Forces forces = model_.at(time, state);
    if (size_ == 0) return forces;
    const double elapsed_s = (time - start_).count();
    const double density = std::exp(
        size_ * (0.2 * random_[0].smooth(elapsed_s / seconds_per_day) + 0.1 * random_[1].smooth(elapsed_s / 1000)));
    const nav::OrbitalAxes axes(state.position, state.velocity);
    const auto push = [&](int axis) { return size_ * 3e-9 * random_[axis].smooth(elapsed_s / 500); };
    forces.total = forces.total + (density - 1) * forces.drag + size_ * random_[2].within(0.1) * forces.solar +
                   nav::in_unit<nav::MetresPerSecondSquared>(push(3) * axes.radial + push(4) * axes.along_track +
                                                             push(5) * axes.cross_track);
    return forces;
  }
  [[nodiscard]] nav::MainField main_field(GpsTime time) override { return model_.main_field(time); }
  [[nodiscard]] Seconds longest_step() const override { return model_.longest_step(); }

 private:
  nav::EnvironmentSource environment_;
  nav::Gravitation gravitation_;
  nav::SurfaceForces surface_;
  nav::Attitude attitude_;
  nav::ForceModel model_;
  GpsTime start_;
  double size_;
  Random random_;
};

class Legs {
 public:
  Legs(const nav::OrbitState& first, const Scenario& scenario, Random random)
      : scenario_(scenario), start_(scenario.start), random_(random), starts_{first} {}

  [[nodiscard]] nav::Leg holding(GpsTime time) {
    const auto index = static_cast<std::size_t>(std::max((time - start_) / length, 0.0));
    const std::scoped_lock lock(mutex_);
    while (starts_.size() <= index) {
      const nav::Leg& last = leg(starts_.size() - 1);
      starts_.push_back(last.state_at(last.span.last));
    }
    return leg(index);
  }

 private:
  static constexpr Seconds length{300};

  [[nodiscard]] std::unique_ptr<nav::ForceField> make_forces() const {
    if (scenario_.propagation.full_forces) return std::make_unique<TrueForces>(scenario_, random_);
    return std::make_unique<PointMass>();
  }

  const nav::Leg& leg(std::size_t index) {
    // The forces are then within 1e-10 m/s^2, for about one evaluation at each node.
    constexpr double tolerance_m = 0.3;
    constexpr std::size_t kept = 12;
    constexpr std::size_t legs_per_model = 288;
    const GpsTime first = start_ + static_cast<double>(index) * length;
    for (const nav::Leg& each : recent_) {
      if (each.span.first == first) return each;
    }
    if (!(nav::to_geodetic(
              nav::Position<nav::Itrf>{starts_[index].position.x, starts_[index].position.y, starts_[index].position.z})
              .height_m > 90e3)) {
      throw DataError(
          fmt::format("the orbit has decayed by {}; raise it, shorten the scenario, or give the spacecraft more mass",
                      to_iso8601(first, 0)));
    }
    // The models keep all that they have computed, so they are made anew now and then.
    if (integrated_++ % legs_per_model == 0) forces_ = make_forces();
    nav::Leg next;
    next.span = {first, first + length};
    next.start = starts_[index];
    next.integrate(*forces_, {}, tolerance_m);
    if (recent_.size() == kept) recent_.pop_back();
    return recent_.emplace_front(std::move(next));
  }

  Scenario scenario_;
  GpsTime start_;
  Random random_;
  std::unique_ptr<nav::ForceField> forces_;
  std::size_t integrated_ = 0;
  std::mutex mutex_;
  std::vector<nav::OrbitState> starts_;
  std::deque<nav::Leg> recent_;
};

}  // namespace

nav::Attitude attitude_of(const Scenario& scenario) {
  if (!scenario.attitude_file) return nav::Attitude(spacecraft_of(scenario));
  const std::filesystem::path& path = *scenario.attitude_file;
  auto tracks = nav::identify_file(path) == nav::FileKind::orbex ? nav::read_orbex(path).low_orbiters
                                                                 : std::vector{nav::read_attitude_csv(path)};
  if (tracks.size() == 1) tracks.front().sp3_id.clear();
  return nav::Attitude(spacecraft_of(scenario), std::move(tracks));
}

Trajectory propagated_orbit(const nav::OrbitState& start, const Scenario& scenario, Random world) {
  return [legs = std::make_shared<Legs>(start, scenario, world["forces"])](GpsTime time) {
    return earth_fixed(legs->holding(time).state_at(time), environment_at(time).earth);
  };
}

}  // namespace perigee::sim
