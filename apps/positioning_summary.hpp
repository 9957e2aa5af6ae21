#pragma once

#include "apps/positioning_run.hpp"

namespace perigee::apps {

/// In the order of `nav::Mode`.
inline constexpr std::array<std::string_view, 3> mode_names{"spp", "ppp", "rtk"};

[[nodiscard]] std::string summary_json(const PositionRequest& request, const PositioningRun& run,
                                       const std::vector<std::string>& warnings);
[[nodiscard]] std::string summary_text(const PositioningRun& run);

}  // namespace perigee::apps
