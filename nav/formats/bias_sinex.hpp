#pragma once

#include <filesystem>

#include "nav/products/biases.hpp"

namespace perigee::nav {

/// Reads the satellites' OSB and DSB of Bias-SINEX 1. Throws a `DataError` that names the line if it is malformed.
[[nodiscard]] BiasList read_bias_sinex(const std::filesystem::path& path);

}  // namespace perigee::nav
