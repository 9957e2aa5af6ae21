#include "dsp/tracking/pilot_sync.hpp"

#include <algorithm>
#include <cmath>

namespace perigee::dsp {

void PilotSync::reset() {
  if (begun()) std::ranges::fill(scores_, 0);
  count_ = 0;
}

std::optional<PilotSync::Match> PilotSync::clear_winner(double sigma) const {
  constexpr double min_log_odds = 25;
  const auto best = std::ranges::max_element(scores_, {}, [](double score) { return std::abs(score); });
  double runner_up = 0;
  for (const double& score : scores_) {
    if (&score != &*best) runner_up = std::max(runner_up, std::abs(score));
  }
  // The margin must be beyond the noise, and beyond what a few spoilt periods could give.
  const double amplitude = std::abs(*best) / count_;
  const double margin = std::abs(*best) - runner_up;
  if (amplitude * margin < min_log_odds * sigma * sigma || margin < 7 * amplitude) return std::nullopt;
  return Match{static_cast<int>((best - scores_.begin() + count_) % std::ssize(scores_)), *best < 0};
}

}  // namespace perigee::dsp
