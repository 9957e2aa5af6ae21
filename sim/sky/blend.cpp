#include "sim/sky/blend.hpp"

#include <algorithm>
#include <memory>

#include "sim/sky/schedule.hpp"

namespace perigee::sim {
namespace {

struct Piece {
  /// Where it is at its best.
  GpsTime middle;
  nav::Ephemeris elements;
};

/// Takes one for each hour at most, so that no change is abrupt.
class Collector {
 public:
  explicit Collector(const nav::TimeSpan& span) : span_(span) {}

  void add(const nav::Ephemeris& e) {
    const nav::TimeSpan fit = fit_span(e.satellite.system, e.toe);
    const GpsTime middle = fit.first + (fit.last - fit.first) / 2;
    if (e.describes_an_orbit() && wants(middle)) pieces.push_back({middle, e});
  }

  /// A state vector is costly and rough far from its time, so elements that are fitted to it stand in.
  template <class Message>
  void add(const Message& message, Seconds reach) {
    if (norm(message.position) < 2e7 || !wants(message.toe)) return;
    const auto path = [&](GpsTime time) { return message.state(time); };
    const auto elements = fitted({.satellite = message.satellite, .toe = message.toe}, path,
                                 {message.toe - reach, message.toe + reach}, false);
    if (elements) pieces.push_back({message.toe, *elements});
  }

  std::vector<Piece> pieces;

 private:
  [[nodiscard]] bool wants(GpsTime middle) const {
    return span_.distance_to(middle) <= std::chrono::hours{12} &&
           (pieces.empty() || middle - pieces.back().middle >= Seconds{3500});
  }

  nav::TimeSpan span_;
};

/// Merged files hold the odd record under a wrong satellite's number.
std::vector<Piece> without_strangers(const std::vector<Piece>& pieces) {
  const auto agree = [&](std::size_t i, std::size_t j) {
    const auto place = [&](std::size_t k) { return pieces[k].elements.state(pieces[i].middle).position; };
    return j < pieces.size() && norm(place(i) - place(j)) < 100e3;
  };
  std::vector<Piece> kept;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    if (pieces.size() == 1 || agree(i, i - 1) || agree(i, i + 1)) kept.push_back(pieces[i]);
  }
  return kept;
}

nav::SatelliteState blended_state(const std::vector<Piece>& pieces, GpsTime time) {
  const auto next = std::ranges::upper_bound(pieces, time, {}, &Piece::middle);
  if (next == pieces.begin()) return next->elements.state(time);
  const Piece& last = *std::prev(next);
  nav::SatelliteState state = last.elements.state(time);
  if (next == pieces.end()) return state;

  // The weight has three derivatives that vanish at both ends.
  const double length_s = (next->middle - last.middle).count();
  const double u = (time - last.middle).count() / length_s;
  const double weight = u * u * u * u * (35 + u * (-84 + u * (70 - 20 * u)));
  const double weight_per_s = 140 * std::pow(u * (1 - u), 3) / length_s;
  const nav::SatelliteState other = next->elements.state(time);
  const auto step = other.position - state.position;
  const double step_s = other.clock_offset_s - state.clock_offset_s;
  state.position = state.position + weight * step;
  state.velocity = state.velocity + weight * (other.velocity - state.velocity) +
                   nav::in_unit<nav::MetresPerSecond>(weight_per_s * step);
  state.clock_offset_s += weight * step_s;
  state.clock_drift += weight * (other.clock_drift - state.clock_drift) + weight_per_s * step_s;
  return state;
}

}  // namespace

Path blended_path(const nav::BroadcastStore& store, SatelliteId satellite, const nav::TimeSpan& span) {
  Collector collector(span);
  const auto keplerian = store.ephemerides(satellite);
  const nav::EphemerisKind kind =
      keplerian.empty() ? nav::EphemerisKind::lnav : std::ranges::min(keplerian, {}, &nav::Ephemeris::kind).kind;
  for (const nav::Ephemeris& e : keplerian) {
    if (e.kind == kind) collector.add(e);
  }
  if (store.glonass().contains(satellite)) {
    for (const auto& e : store.glonass().at(satellite)) collector.add(e, Seconds{5400});
  }
  if (store.sbas().contains(satellite)) {
    for (const auto& e : store.sbas().at(satellite)) collector.add(e, Seconds{200});
  }
  const auto pieces = std::make_shared<const std::vector<Piece>>(without_strangers(collector.pieces));
  if (pieces->empty()) return nullptr;
  return [pieces](GpsTime time) { return blended_state(*pieces, time); };
}

}  // namespace perigee::sim
