#pragma once

#include "nav/formats/toml_table.hpp"
#include "nav/spacecraft/spacecraft.hpp"

namespace perigee::nav {

/// Takes the attitude law and its changes from the table `attitude` within `parent`.
void read_attitude(const TomlTable& parent, Spacecraft& spacecraft);

/// The text that `parse_spacecraft` reads back.
[[nodiscard]] std::string format_spacecraft(const Spacecraft& spacecraft);

}  // namespace perigee::nav
