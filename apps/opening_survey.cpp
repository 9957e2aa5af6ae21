#include "apps/opening_survey.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/version.hpp"
#include "sdr/diagnosis/levels.hpp"
#include "sdr/diagnosis/no_fix.hpp"
#include "sdr/diagnosis/streams.hpp"
#include "sdr/faults/interference_log.hpp"
#include "sdr/faults/watchdog.hpp"

namespace perigee::apps {

sdr::Survey survey_opening(const sdr::FrontEnd& front_end, const sdr::SearchSettings& settings, sdr::Depth depth,
                           const sdr::Predictor& predictor, Reporter& reporter) {
  sdr::check_levels(front_end, reporter);
  sdr::InterferenceLog(front_end, reporter).update();

  sdr::Survey survey = sdr::survey_sky(front_end, front_end.signals(), settings, depth, predictor);
  if (survey.sightings.drift.inverted_spectrum) reporter.warn(sdr::inverted_spectrum_cause());
  sdr::LossLog losses(reporter);
  const sdr::Finder finder(front_end, std::vector<double>(front_end.bands().size()), settings.false_alarm);
  for (const sdr::Loss& loss : sdr::losses_in_snapshot(finder, survey.detections)) losses.add(loss);
  return survey;
}

Json survey_json(std::string_view command, const sdr::FrontEnd& front_end, const SampleRequest& request) {
  Json bands = Json::array();
  for (const sdr::Band& band : front_end.bands()) {
    const sdr::StreamInfo& info = band.info();
    bands.push_back(
        {{"name", info.name}, {"format", info.format}, {"rate_hz", info.rate_hz}, {"center_hz", info.center_hz}});
  }
  Json signals = Json::array();
  for (const dsp::Signal* signal : front_end.signals()) signals.push_back(signal->name);
  return {{"format_version", summary_version},
          {"version", version()},
          {"command", command},
          {"bands", bands},
          {"settings",
           {{"invert_spectrum", request.options.invert_spectrum},
            {"start_s", request.options.start_s},
            {"signals", signals},
            {"dynamics", dynamics_name(request.search.dynamics)},
            {"max_doppler_hz", or_null(request.search.max_doppler_hz)},
            {"false_alarm", request.search.false_alarm}}},
          {"duration_s", rounded(front_end.now().elapsed_s(), 6)}};
}

void require_satellites(const sdr::Survey& survey, const sdr::FrontEnd& front_end, const SampleRequest& request) {
  if (const auto fault = front_end.fault()) throw DataError(*fault);
  if (!survey.detections.empty()) return;
  const sdr::Band& band = front_end.bands().front();
  const auto cause = sdr::find_wrong_setting(band.opening(), band.info(), request.reopen());
  const auto complaint = sdr::check_levels(band.opening(), band.info());
  throw DataError(fmt::format("{}: no satellite found; {}", band.info().name,
                              cause.value_or(complaint.value_or(sdr::empty_sky_advice()))));
}

}  // namespace perigee::apps
