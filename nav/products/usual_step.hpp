#pragma once

#include "core/statistics.hpp"
#include "core/time.hpp"

namespace perigee::nav {

/// The median step between epochs that are in order and have a `time`. Zero for fewer than two.
template <class Epochs>
[[nodiscard]] Seconds usual_step(const Epochs& epochs) {
  std::vector<double> steps_s;
  for (std::size_t i = 1; i < epochs.size(); ++i) steps_s.push_back((epochs[i].time - epochs[i - 1].time).count());
  return Seconds{steps_s.empty() ? 0 : median(steps_s)};
}

}  // namespace perigee::nav
