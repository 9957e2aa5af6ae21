#pragma once

#include "nav/products/orbit_source.hpp"

namespace perigee::nav {

/// An ephemeris or almanac of any kind as a source of orbits, whatever its age and health. It must outlive this.
template <class Message>
class SingleOrbit final : public OrbitSource {
 public:
  explicit SingleOrbit(const Message& message) : message_(&message) {}

  [[nodiscard]] std::optional<SatelliteState> state(SatelliteId /*satellite*/, GpsTime time) const override {
    return message_->state(time);
  }

 private:
  const Message* message_;
};

}  // namespace perigee::nav
