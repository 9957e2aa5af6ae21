#pragma once

#include <variant>

#include "core/signal.hpp"
#include "nav/products/broadcast_store.hpp"

namespace perigee::nav {

/// How much later than the satellite's clock says a code leaves.
struct GroupDelay {
  double delay_m = 0;
  /// Zero if a message tells the delay. If none does, `delay_m` is that of the signal most like it, and this is how
  /// much the two differ from one satellite to the next.
  double doubt_m = 0;
};

/// Against the clock of `BroadcastStore::state`.
[[nodiscard]] GroupDelay broadcast_group_delay(const BroadcastStore& store, SatelliteId satellite, ObservationCode code,
                                               GpsTime time);

/// The broadcast orbit and clock that go with one signal at one time, and what they mean for the satellite's other
/// signals. It points into the store.
class SignalEphemeris final : public OrbitSource {
 public:
  /// From the message that the signal carries or, failing that, from any. Empty if none covers `time`.
  [[nodiscard]] static std::optional<SignalEphemeris> find(const BroadcastStore& store, SatelliteId satellite,
                                                           ObservationCode code, GpsTime time);

  [[nodiscard]] std::optional<SatelliteState> state(SatelliteId satellite, GpsTime time) const override;
  /// It is healthy, and states an accuracy.
  [[nodiscard]] bool usable() const;
  [[nodiscard]] GroupDelay group_delay(ObservationCode code) const;

 private:
  using Message = std::variant<const Ephemeris*, const GlonassEphemeris*, const SbasEphemeris*>;
  SignalEphemeris(const BroadcastStore& store, Message message, GpsTime time)
      : store_(&store), message_(message), time_(time) {}

  const BroadcastStore* store_;
  Message message_;
  GpsTime time_;
};

}  // namespace perigee::nav
