#pragma once

#include <filesystem>
#include <string>

namespace perigee::nav {

/// The content of a text file as UTF-8 with '\n' line ends. Every text input comes through here, so this is the one
/// place that undoes compression, byte-order marks, UTF-16 and other line ends. Throws `DataError`.
[[nodiscard]] std::string read_text_file(const std::filesystem::path& path);

/// The first 16 KiB or so of the same, at little cost whatever the file's size. Empty if the content is binary.
[[nodiscard]] std::string read_text_head(const std::filesystem::path& path);

}  // namespace perigee::nav
