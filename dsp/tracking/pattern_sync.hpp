#pragma once

#include <optional>
#include <vector>

#include "core/bits.hpp"
#include "core/sliding_window.hpp"

namespace perigee::dsp {

/// Finds where a pattern of signs starts in the prompts of a phase-locked signal, whatever the sign of each repeat.
/// For symbol edges the pattern is a run of equal signs, and for a secondary code it is that code.
class PatternSync {
 public:
  explicit PatternSync(Bits pattern);

  /// Takes the in-phase prompt of the next code period, and the standard deviation of its noise. Once one alignment is
  /// clearly the best, the answer is true for the prompt that ends a repeat.
  [[nodiscard]] bool add(double prompt, double sigma);
  void reset();

 private:
  [[nodiscard]] std::optional<int> clear_winner(double sigma) const;

  Bits pattern_;
  /// All its signs are the same.
  bool plain_;
  /// The fewest periods in which two alignments differ.
  int differing_;
  SlidingWindow<double> recent_;
  int place_ = 0;
  double correlation_ = 0;
  /// By the place where a repeat ends: the sizes of its correlations added up.
  std::vector<double> scores_;
  std::optional<int> winner_;
  int count_ = 0;
};

}  // namespace perigee::dsp
