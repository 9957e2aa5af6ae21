#pragma once

#include <optional>
#include <vector>

#include "sdr/search/survey.hpp"

namespace perigee::sdr {

/// Keeps looking for satellites while the receiver runs: soon for those just lost, often for those that known orbits
/// put in view, and for all others in turn, as far as a budget allows. The budget counts operations, not CPU time, so
/// the same samples always get the same searches.
class SearchSchedule {
 public:
  SearchSchedule(const Signals& signals, const SearchSettings& settings);

  /// A satellite that had given measurements is gone.
  void lost(const dsp::Detection& last, double now_s);

  /// Runs the searches that are due, and returns the satellites that they add to those `tracked`.
  [[nodiscard]] std::vector<dsp::Detection> search(const dsp::Snapshot& snapshot, double now_s,
                                                   std::span<const dsp::Detection> tracked, const Predictor& predictor);

 private:
  struct Entry {
    const dsp::Signal* signal;
    int prn;
    double searched_s = 0;
    /// Its place in the queue of blind searches.
    double turn = 0;
    std::optional<double> lost_s;
    double last_doppler_hz = 0;
  };
  using Plan = std::vector<std::pair<Entry*, dsp::DopplerWindow>>;

  [[nodiscard]] Plan plan(double now_s, std::span<const dsp::Detection> tracked, const DopplerWindows& windows);
  void add_blind_searches(Plan& plan, std::vector<Entry*> waiting, const DopplerWindows& windows);

  Signals signals_;
  SearchSettings settings_;
  dsp::SearchEffort effort_;
  std::vector<Entry> entries_;
  double planned_s_ = 0;
  double credit_ = 0;
  double turn_ = 0;
};

}  // namespace perigee::sdr
