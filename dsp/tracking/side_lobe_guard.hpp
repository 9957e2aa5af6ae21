#pragma once

#include <algorithm>
#include <array>
#include <complex>

#include "core/constants.hpp"

namespace perigee::dsp {

/// A frequency loop also rests two cycles an interval from a strong signal, and takes that side lobe for a weak one.
/// This watches the power there, on either side.
class SideLobeGuard {
 public:
  void add_step(std::complex<double> prompt, int step, int steps_per_interval) {
    if (step == 0) sums_ = {};
    const std::complex<double> turn = std::polar(1.0, 2 * two_pi * step / steps_per_interval);
    sums_[0] += prompt * turn;
    sums_[1] += prompt * std::conj(turn);
  }

  void end_interval(std::complex<double> prompt) {
    intervals_ = std::min(intervals_ + 1, memory);
    own_power_ += (std::norm(prompt) - own_power_) / intervals_;
    for (std::size_t side = 0; side < sums_.size(); ++side)
      side_powers_[side] += (std::norm(sums_[side]) - side_powers_[side]) / intervals_;
  }

  [[nodiscard]] bool on_side_lobe() const {
    return intervals_ == memory && std::ranges::max(side_powers_) > 8 * own_power_;
  }

 private:
  static constexpr int memory = 15;

  std::array<std::complex<double>, 2> sums_;
  std::array<double, 2> side_powers_{};
  double own_power_ = 0;
  int intervals_ = 0;
};

}  // namespace perigee::dsp
