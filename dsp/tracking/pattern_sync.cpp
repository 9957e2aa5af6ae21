#include "dsp/tracking/pattern_sync.hpp"

#include <algorithm>
#include <cmath>

namespace perigee::dsp {

PatternSync::PatternSync(Bits pattern)
    : pattern_(std::move(pattern)),
      plain_(std::ranges::count(pattern_, 1) == 0),
      differing_(plain_ ? 1 : static_cast<int>(pattern_.size()) / 2),
      recent_(pattern_.size()),
      scores_(pattern_.size()) {}

void PatternSync::reset() {
  if (count_ == 0) return;
  std::ranges::fill(recent_.latest(), 0);
  std::ranges::fill(scores_, 0);
  winner_.reset();
  count_ = place_ = 0;
  correlation_ = 0;
}

bool PatternSync::add(double prompt, double sigma) {
  const auto length = static_cast<int>(pattern_.size());
  correlation_ += prompt - recent_.latest().front();
  recent_.push(prompt);
  if (++place_ == length) place_ = 0;
  if (++count_ < length) return false;

  // For a run of equal signs the running sum is all that it takes.
  if (!plain_) {
    correlation_ = 0;
    for (int i = 0; i < length; ++i) correlation_ += recent_.latest()[i] * sign_of_bit(pattern_[i]);
  }
  scores_[place_] += std::abs(correlation_);
  // Alignments compare fairly only when each has had as many repeats.
  if (place_ + 1 == length && !winner_) winner_ = clear_winner(sigma);
  return winner_ == place_;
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
