#pragma once

#include <optional>
#include <string>

#include "nav/formats/observation_header.hpp"

namespace perigee::nav {

/// A clause such as "the antenna changes from 'A' to 'B'". Empty if type and offset are the same.
[[nodiscard]] std::optional<std::string> antenna_change(const ObservationHeader& from, const ObservationHeader& to);

/// Case aside. A station's four-letter name matches its nine-letter one.
[[nodiscard]] bool same_marker(const ObservationHeader& a, const ObservationHeader& b);

/// Adds the codes that `header` lacks for the system, keeping them in order.
void add_codes(ObservationHeader& header, System system, const std::vector<ObservationCode>& codes);

}  // namespace perigee::nav
