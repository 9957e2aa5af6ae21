#pragma once

#include <filesystem>

#include "nav/products/biases.hpp"

namespace perigee::nav {

/// Reads the satellites' P1-C1, P1-P2 or P2-C2 biases. They are valid always if the title gives no date.
/// Throws a `DataError` that names the line if the file is malformed.
[[nodiscard]] BiasList read_bernese_dcb(const std::filesystem::path& path);

}  // namespace perigee::nav
