#pragma once

#include <filesystem>

#include "apps/json.hpp"
#include "core/reporter.hpp"

namespace perigee::apps {

/// Reads the whole file, and gives its `kind` and what it holds. Throws a `DataError` if it is malformed or unknown.
[[nodiscard]] Json describe_file(const std::filesystem::path& path, Reporter& reporter);

}  // namespace perigee::apps
