#pragma once

#include "apps/console.hpp"
#include "apps/json.hpp"
#include "nav/quality/quality.hpp"

namespace perigee::apps {

/// What `perigee info --quality` says of a file.
[[nodiscard]] Json quality_json(const nav::ObservationFile& file, const nav::quality::Assessment& assessment,
                                double elevation_mask_deg);
void print_quality(Console& console, const Json& quality);

/// A CSV with a row for each signal of each satellite at each epoch.
void write_quality_series(const std::filesystem::path& path, const nav::ObservationFile& file,
                          const nav::quality::Assessment& assessment);

}  // namespace perigee::apps
