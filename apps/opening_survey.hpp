#pragma once

#include "apps/json.hpp"
#include "apps/sample_flags.hpp"
#include "sdr/search/survey.hpp"

namespace perigee::apps {

/// Searches the first snapshot, and warns of what is wrong with its samples.
[[nodiscard]] sdr::Survey survey_opening(const sdr::FrontEnd& front_end, const sdr::SearchSettings& settings,
                                         sdr::Depth depth, const sdr::Predictor& predictor, Reporter& reporter);

/// The start of a summary: the command, the streams and the settings.
[[nodiscard]] Json survey_json(std::string_view command, const sdr::FrontEnd& front_end, const SampleRequest& request);

/// Throws a `DataError` with the likely cause if the samples were bad, or showed no satellite.
void require_satellites(const sdr::Survey& survey, const sdr::FrontEnd& front_end, const SampleRequest& request);

}  // namespace perigee::apps
