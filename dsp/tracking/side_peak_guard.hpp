#pragma once

#include <complex>

namespace perigee::dsp {

/// Keeps a BOC signal off its side peaks, by comparing the prompt with taps on the two neighbouring peaks.
class SidePeakGuard {
 public:
  /// Takes one code period. Returns 1 if the code should jump ahead to the early peak, -1 for the late one, else 0.
  [[nodiscard]] int add(std::complex<double> very_early, std::complex<double> prompt, std::complex<double> very_late,
                        double noise_power);

  /// The prompt has been seen to be the highest of the three.
  [[nodiscard]] bool on_main_peak() const { return on_main_peak_; }

 private:
  double early_ = 0;
  double prompt_ = 0;
  double late_ = 0;
  int periods_ = 0;
  bool on_main_peak_ = false;
};

}  // namespace perigee::dsp
