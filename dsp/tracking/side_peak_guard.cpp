#include "dsp/tracking/side_peak_guard.hpp"

#include <algorithm>
#include <cmath>

namespace perigee::dsp {

int SidePeakGuard::add(std::complex<double> very_early, std::complex<double> prompt, std::complex<double> very_late,
                       double noise_power) {
  constexpr int min_periods = 10;
  early_ += std::norm(very_early);
  prompt_ += std::norm(prompt);
  late_ += std::norm(very_late);
  if (++periods_ < min_periods) return 0;

  // A power of mean P has the variance 2 P N - N^2.
  const double rival = std::max(early_, late_);
  const double sigmas = on_main_peak_ && rival > prompt_ ? 5 : 3;  // a track of hours has many chances to err
  if (std::abs(rival - prompt_) < sigmas * std::sqrt(2 * noise_power * (rival + prompt_))) return 0;
  on_main_peak_ = prompt_ > rival;
  const int direction = early_ > late_ ? 1 : -1;
  early_ = prompt_ = late_ = 0;
  periods_ = 0;
  return on_main_peak_ ? 0 : direction;
}

}  // namespace perigee::dsp
