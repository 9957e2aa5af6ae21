#pragma once

#include <string>
#include <string_view>

#include "core/time.hpp"
#include "nav/formats/line_reader.hpp"

namespace perigee::nav {

/// What the label of a header line says, in lower case.
[[nodiscard]] std::string rinex_label(const Line& line);

/// The content is cut to its 60 columns, and what is not printable ASCII becomes '_'.
[[nodiscard]] std::string rinex_header_line(std::string_view content, std::string_view label);

/// The first two lines of a RINEX file. They are dated by the data, so the same input gives the same bytes.
[[nodiscard]] std::string rinex_opening(double version, std::string_view file_type, char system, GpsTime data_time);

}  // namespace perigee::nav
