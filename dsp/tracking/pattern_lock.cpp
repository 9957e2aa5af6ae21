#include "dsp/tracking/pattern_lock.hpp"

namespace perigee::dsp {

PatternLock::PatternLock(const Arm& arm) {
  if (arm.signal().pilot) {
    pilot_.emplace(arm.pattern_periods());
  } else {
    symbols_.emplace(arm.pattern());
  }
}

std::optional<PilotSync::Match> PatternLock::end_period(const Arm& arm, const std::optional<Period>& period) {
  const auto match = period ? search(arm, *period) : std::nullopt;
  if (match || !period) reset();
  if (place_) {
    if (++*place_ == arm.pattern_periods()) place_ = 0;
    if (match) misplaced_ = match->place == place_ ? 0 : misplaced_ + 1;
    return std::nullopt;
  }
  if (match) place_ = match->place;
  return match;
}

std::optional<PilotSync::Match> PatternLock::search(const Arm& arm, const Period& period) {
  const auto signed_by = [&](int place) { return period.in_phase * sign_of_bit(arm.pattern()[place]); };
  const double as_received = place_ ? signed_by(*place_) : period.in_phase;
  if (symbols_) return symbols_->add(as_received, period.sigma) ? std::optional(PilotSync::Match{}) : std::nullopt;

  // A pilot that keeps its sign is in its place, and a long code that is not has vanished.
  if (place_ && (arm.has_long_pilot() || (period.in_phase > 0 && !pilot_->begun()))) return std::nullopt;
  if (!arm.has_long_pilot())
    return pilot_->add([&](int place) { return as_received * sign_of_bit(arm.pattern()[place]); }, period.sigma);
  const Sweep& sweep = period.last_sweep;
  return pilot_->add([&](int place) { return arm.correlate(sweep, place, 0).tracked.prompt.real(); },
                     period.sigma * std::sqrt(sweep.duration_s / arm.signal().period_s()));
}

void PatternLock::reset() {
  if (pilot_) pilot_->reset();
  if (symbols_) symbols_->reset();
}

}  // namespace perigee::dsp
