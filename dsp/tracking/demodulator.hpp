#pragma once

#include <cmath>
#include <complex>
#include <utility>

namespace perigee::dsp {

/// Adds a data component's prompts up to symbols, and gives them back without the symbols' signs so that they can help
/// the pilot.
class Demodulator {
 public:
  void add(std::complex<double> prompt) {
    symbol_ += prompt.real();
    undecided_ += prompt;
  }

  /// `clarity` is the signal's amplitude over the noise's power, both in one sample.
  [[nodiscard]] float end_symbol(double clarity) {
    decide(clarity);
    return static_cast<float>(std::exchange(symbol_, 0));
  }

  /// All prompts since the last call, each weighted by what was known of its symbol.
  [[nodiscard]] std::complex<double> take_wiped(double clarity) {
    decide(clarity);
    return std::exchange(wiped_, 0);
  }

 private:
  // The expected sign: where the symbol is in doubt, its prompts count for little.
  void decide(double clarity) { wiped_ += std::tanh(2 * clarity * symbol_) * std::exchange(undecided_, 0); }

  double symbol_ = 0;
  std::complex<double> undecided_;
  std::complex<double> wiped_;
};

}  // namespace perigee::dsp
