#include "sim/sky/broadcast.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "nav/frames/earth.hpp"
#include "nav/frames/orbit_state.hpp"
#include "nav/messages/message.hpp"
#include "sim/sky/schedule.hpp"

namespace perigee::sim {
namespace {

using Kind = nav::EphemerisKind;

/// What a message has beyond the truth.
struct MessageError {
  double radial_m = 0;
  double along_m = 0;
  double cross_m = 0;
  double clock_m = 0;
};

/// RMS, about as the systems have been since 2020.
MessageError usual_error(System system) {
  switch (system) {
    case System::gps: return {0.15, 1.0, 0.4, 0.4};
    case System::glonass: return {0.3, 2.0, 0.7, 1.8};
    case System::galileo: return {0.12, 0.25, 0.2, 0.15};
    case System::beidou: return {0.1, 0.4, 0.4, 0.4};
    case System::qzss: return {0.3, 0.7, 0.5, 0.3};
    default: return {1, 3, 3, 1.5};
  }
}

void add_error(const MessageError& error, nav::Ephemeris& e) {
  const double axis_m = e.sqrt_a * e.sqrt_a;
  raise_orbit(e, error.radial_m);
  e.mean_anomaly_rad = std::remainder(e.mean_anomaly_rad + error.along_m / axis_m, two_pi);
  e.inclination_rad += std::numbers::sqrt2 * error.cross_m / axis_m;
  e.af0_s += error.clock_m / speed_of_light_mps;
}

template <class StateEphemeris>
void add_error(const MessageError& error, StateEphemeris& e) {
  const nav::OrbitalAxes axes(e.position, e.velocity + rotation_velocity(e.position));
  e.position = e.position + nav::in_unit<nav::Metres>(error.radial_m * axes.radial + error.along_m * axes.along_track +
                                                      error.cross_m * axes.cross_track);
  e.clock_offset_s += error.clock_m / speed_of_light_mps;
}

/// The messages of one satellite.
class Sender {
 public:
  Sender(const Transmitter& transmitter, const Sky& sky, const Scenario& scenario, nav::BroadcastStore& store)
      : transmitter_(transmitter),
        scenario_(scenario),
        store_(store),
        system_(transmitter.satellite.system),
        random_(sky.random[transmitter.satellite]["broadcast"]),
        antenna_down_m_(transmitter.antenna.patterns.front().offset_z_m) {
    for (const SignalId id : scenario.signals) {
      if (!transmitter.prn(id)) continue;
      const MessageId message = dsp::signal_of(id).message;
      sends_l3oc_ |= message == MessageId::l3oc;
      if (const auto kind = kind_of(message); kind && *kind != first_kind(system_)) other_kinds_.insert(*kind);
    }
  }

  void send_one() {
    std::visit(
        [&](auto e) {
          e.transmitted = scenario_.start;
          store_.add(e);
          add_other_forms(e, std::nullopt);
        },
        transmitter_.source.first);
  }

  /// False if a turn is left without a message although the satellite transmits.
  bool send_on_schedule(const nav::TimeSpan& span) {
    const Kind kind = first_kind(system_);
    bool complete = true;
    for (Slot slot = slot_at(system_, kind, span.first); slot.begin < span.last;
         slot = slot_at(system_, kind, slot.end)) {
      const bool sent =
          std::visit([&](const auto& pattern) { return send_turn(pattern, slot); }, transmitter_.source.first);
      complete &= sent || !transmitter_.source.path(slot.begin) || !transmitter_.source.path(slot.end);
    }
    return complete;
  }

 private:
  /// Messages describe the antenna.
  [[nodiscard]] Path antenna_path() const {
    return [this](GpsTime time) {
      auto state = transmitter_.state(time);
      if (state) state->position = (1 - antenna_down_m_ / norm(state->position)) * state->position;
      return state;
    };
  }

  [[nodiscard]] int health_at(GpsTime time, int otherwise) const {
    const auto& health = transmitter_.source.health;
    const auto next = health.upper_bound(time);
    return next == health.begin() ? otherwise : std::prev(next)->second;
  }

  [[nodiscard]] std::optional<nav::Ephemeris> fit(nav::Ephemeris e, const Slot& slot) const {
    e = referred_to(e, slot.toe);
    raise_orbit(e, -antenna_down_m_);
    number_issue(slot, e);
    e.health = health_at(slot.begin, e.health);
    if (system_ == System::gps) e.fit_interval_h = 4;
    return fitted(e, antenna_path(), fit_span(system_, slot.toe), transmitter_.source.kind == Source::Kind::elements);
  }

  [[nodiscard]] std::optional<nav::GlonassEphemeris> fit(nav::GlonassEphemeris e, const Slot& slot) const {
    e.toe = slot.toe;
    e.health = health_at(slot.begin, e.health);
    return fitted(e, antenna_path(), fit_span(system_, slot.toe));
  }

  [[nodiscard]] std::optional<nav::SbasEphemeris> fit(nav::SbasEphemeris e, const Slot& slot) const {
    e.toe = slot.toe;
    e.issue = static_cast<int>(slot.number % 256);
    return fitted(e, antenna_path(), fit_span(system_, slot.toe));
  }

  /// Most of an error lasts for hours, and a little is each message's own.
  [[nodiscard]] MessageError error_of(const Slot& slot) const {
    const double steps = (slot.toe - scenario_.start) / std::chrono::hours{4};
    const auto draw = [&](int part) {
      return scenario_.errors.broadcast *
             (0.95 * random_[part].smooth(steps) + 0.3 * random_[part][slot.number].gaussian());
    };
    const MessageError usual = usual_error(system_);
    return {usual.radial_m * draw(0), usual.along_m * draw(1), usual.cross_m * draw(2), usual.clock_m * draw(3)};
  }

  template <class Message>
  bool send_turn(const Message& pattern, const Slot& slot) {
    auto e = fit(pattern, slot);
    if (!e) return false;
    add_error(error_of(slot), *e);
    e->transmitted = slot.begin;
    try {
      const Message sent = nav::as_broadcast(*e);
      store_.add(sent);
      add_other_forms(sent, slot);
      return true;
    } catch (const DataError&) {
      return false;  // a value is beyond its field
    }
  }

  void add_other_forms(const nav::Ephemeris& first, const std::optional<Slot>& slot) {
    for (const Kind kind : other_kinds_) {
      // The modern messages last less long, so the only one of a scenario is put in its middle.
      const GpsTime middle = scenario_.start + Seconds{scenario_.duration_s / 2};
      const GpsTime toe = slot ? slot_at(system_, kind, slot->begin).toe : GpsTime{} + Seconds{middle.whole_seconds()};
      store_.add(in_message(kind == Kind::fnav ? first : referred_to(first, toe), kind));
    }
  }

  void add_other_forms(const nav::GlonassEphemeris& first, const std::optional<Slot>& /*slot*/) {
    if (sends_l3oc_) store_.add(nav::as_broadcast(first, nav::GlonassMessage::l3oc));
  }

  void add_other_forms(const nav::SbasEphemeris& /*first*/, const std::optional<Slot>& /*slot*/) {}

  const Transmitter& transmitter_;
  const Scenario& scenario_;
  nav::BroadcastStore& store_;
  System system_;
  Random random_;
  double antenna_down_m_;
  std::set<Kind> other_kinds_;
  bool sends_l3oc_ = false;
};

}  // namespace

Messages messages_within(const nav::TimeSpan& span, const Sky& sky, const Scenario& scenario) {
  Messages messages;
  for (const auto& [satellite, transmitter] : sky.transmitters) {
    Sender sender(transmitter, sky, scenario, messages.store);
    if (transmitter.source.kind == Source::Kind::one_message) {
      sender.send_one();
    } else if (!sender.send_on_schedule(span)) {
      messages.incomplete.insert(satellite);
    }
  }
  messages.store.add(sky.parameters);
  return messages;
}

}  // namespace perigee::sim
