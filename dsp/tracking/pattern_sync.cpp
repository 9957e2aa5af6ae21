#include "dsp/tracking/pattern_sync.hpp"

#include <algorithm>
#include <cmath>

namespace perigee::dsp {

PatternSync::PatternSync(Bits pattern)
    : pattern_(std::move(pattern)),
      differing_(std::ranges::count(pattern_, 1) == 0 ? 1 : static_cast<int>(pattern_.size()) / 2),
      recent_(pattern_.size()),
      scores_(pattern_.size()) {}

void PatternSync::reset() {
  std::ranges::fill(scores_, 0);
  winner_.reset();
  count_ = 0;
}

bool PatternSync::add(double prompt, double sigma) {
  const auto length = static_cast<int>(pattern_.size());
  std::shift_left(recent_.begin(), recent_.end(), 1);
  recent_.back() = prompt;
  if (++count_ < length) return false;

  double correlation = 0;
  for (int i = 0; i < length; ++i) correlation += recent_[i] * sign_of_bit(pattern_[i]);
  scores_[count_ % length] += std::abs(correlation);
  // Alignments compare fairly only when each has had as many repeats.
  if ((count_ + 1) % length == 0 && !winner_) winner_ = clear_winner(sigma);
  return winner_ == count_ % length;
}

std::optional<int> PatternSync::clear_winner(double sigma) const {
  const auto length = static_cast<int>(pattern_.size());
  const auto best = static_cast<int>(std::ranges::max_element(scores_) - scores_.begin());
  double runner_up = 0;
  for (int i = 0; i < length; ++i) {
    if (i != best) runner_up = std::max(runner_up, scores_[i]);
  }
  // Each period in which a rival has the wrong sign costs it two amplitudes. The margin must be beyond both the noise
  // and what two symbol edges would give.
  const int repeats = count_ / length;
  const double amplitude = scores_[best] / (repeats * length);
  const double margin = scores_[best] - runner_up;
  if (margin < std::max(6 * sigma * std::sqrt(repeats * differing_), 5 * amplitude)) return std::nullopt;
  return best;
}

}  // namespace perigee::dsp
