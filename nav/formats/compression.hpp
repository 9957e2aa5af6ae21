#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace perigee::nav {

/// Whether the bytes begin as gzip, compress (.Z), bzip2, xz, zstd or zip data does.
[[nodiscard]] bool is_compressed(std::string_view bytes);

/// Undoes one layer of compression. Throws a `DataError` about `name` if the data is cut or damaged, if it grows beyond
/// `max_bytes`, or if it is a zip archive of several files.
[[nodiscard]] std::string decompress(std::string_view bytes, const std::string& name, std::size_t max_bytes);

/// The first `count` bytes of what `decompress` gives, for which the start of the data is enough.
[[nodiscard]] std::string decompress_head(std::string_view bytes, const std::string& name, std::size_t count);

}  // namespace perigee::nav
