#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string_view>

namespace perigee::nav {

/// A file that grows record by record and is valid after each. Any failure, a full disk included, is a `DataError`.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);

  /// Hands the bytes to the operating system before it returns.
  void write(std::string_view bytes);
  /// The same in place of bytes that are there.
  void overwrite(std::size_t offset, std::string_view bytes);

 private:
  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

/// Writes a file that appears whole or not at all.
void write_whole_file(const std::filesystem::path& path, std::string_view content);

/// Creates the folder and its parents where they are missing.
void create_output_folder(const std::filesystem::path& folder);

}  // namespace perigee::nav
