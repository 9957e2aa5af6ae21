#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <string_view>

namespace perigee::sdr {

/// "standard input" for "-", otherwise the path.
[[nodiscard]] std::string display_name(const std::filesystem::path& path);

/// A file, a pipe or standard input ("-"), read forwards only. Any failure is a `DataError`.
class InputFile {
 public:
  using Reader = std::function<std::size_t(std::span<std::uint8_t>)>;

  /// A pipe that gives nothing ends when `stop` is asked for.
  explicit InputFile(const std::filesystem::path& path, std::stop_token stop = {});
  /// A file in memory, which is not copied.
  InputFile(std::string name, std::span<const std::uint8_t> bytes);
  /// A pipe within the program. `reader` falls short only at the end.
  explicit InputFile(Reader reader) : file_(nullptr, std::fclose), reader_(std::move(reader)) {}

  /// Empty for a pipe.
  [[nodiscard]] std::optional<std::int64_t> size() const { return size_; }
  /// It is a pipe that was ended by a stop.
  [[nodiscard]] bool stopped() const { return !size_ && stop_.stop_requested(); }
  /// The first bytes, which `read` still gives. Call it before any other reading.
  [[nodiscard]] std::string_view head(std::size_t count);

  /// Both fall short only at the end.
  std::size_t read(std::span<std::uint8_t> bytes);
  std::int64_t skip(std::int64_t count);

 private:
  std::size_t read_from_system(void* bytes, std::size_t count);
  std::size_t read_from_pipe(char* bytes, std::size_t count);

  std::string name_;
  std::stop_token stop_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  Reader reader_;
  std::optional<std::int64_t> size_;
  std::string head_;
  std::int64_t position_ = 0;
};

}  // namespace perigee::sdr
