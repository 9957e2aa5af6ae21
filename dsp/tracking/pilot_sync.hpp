#pragma once

#include <optional>
#include <vector>

namespace perigee::dsp {

/// Finds the place in a pilot's secondary code, or in its long code, from a phase-locked signal. No symbols turn a
/// pilot over, so a short stretch is enough: a third of a second for a code of 18 s.
class PilotSync {
 public:
  struct Match {
    /// Of the next code period.
    int place;
    /// The carrier loop holds the pilot upside down.
    bool inverted;
  };

  explicit PilotSync(int places) : scores_(places) {}

  /// Takes the next code period: `in_phase(place)` is its prompt if it has that place, and `sigma` the noise of that.
  template <class Prompt>
  [[nodiscard]] std::optional<Match> add(Prompt in_phase, double sigma) {
    const auto places = static_cast<int>(scores_.size());
    for (int first = 0, place = count_ % places; first < places; ++first) {
      scores_[first] += in_phase(place);
      if (++place == places) place = 0;
    }
    ++count_;
    return clear_winner(sigma);
  }

  [[nodiscard]] bool begun() const { return count_ > 0; }
  void reset();

 private:
  [[nodiscard]] std::optional<Match> clear_winner(double sigma) const;

  /// By the place of the first period.
  std::vector<double> scores_;
  int count_ = 0;
};

}  // namespace perigee::dsp
