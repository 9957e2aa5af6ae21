#pragma once

#include "core/reporter.hpp"
#include "sdr/channels/channel_bank.hpp"
#include "sdr/search/search_schedule.hpp"
#include "sdr/search/survey.hpp"

namespace perigee::sdr {

/// Finds satellites for a receiver's channels: by surveys while a band has none, and otherwise by a schedule.
class Searcher {
 public:
  Searcher(const FrontEnd& front_end, const SearchSettings& settings, Reporter& reporter);

  enum class Outcome : std::uint8_t { fine, empty_sky, inverted_spectrum };
  /// Runs the searches that are due, and starts channels on what they find.
  Outcome search(ChannelBank& channels, const std::function<Predictor()>& predictor);

  void lost(const dsp::Detection& last) { schedule_->lost(last, front_end_.now().elapsed_s()); }
  /// Those that the channels have measured. Zero leaves a band's as the survey found it.
  void take_tuning_errors(std::span<const double> errors_hz);

 private:
  /// Surveys of an empty sky come ever more seldom, and every fourth digs deep.
  struct SurveyPace {
    double due_s = 0;
    int failures = 0;
  };

  [[nodiscard]] Survey survey(const Signals& signals, SurveyPace& pace, const Predictor& predictor);
  [[nodiscard]] Outcome survey_all(ChannelBank& channels, const Predictor& predictor);
  void start(std::span<const dsp::Detection> found, ChannelBank& channels) const;

  const FrontEnd& front_end_;
  SearchSettings settings_;
  Reporter& reporter_;
  std::optional<SearchSchedule> schedule_;
  SurveyPace sky_;
  std::vector<SurveyPace> bands_;
  std::vector<double> tuning_errors_hz_;
};

}  // namespace perigee::sdr
