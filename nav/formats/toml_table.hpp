#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/time.hpp"

namespace perigee::nav {

/// A table of a TOML file. Every fault is a `UsageError` that names the key and its line. A getter that is given no
/// fallback requires its key.
class TomlTable {
 public:
  using Names = std::initializer_list<std::string_view>;

  [[nodiscard]] static TomlTable parse(std::string_view text, const std::string& file_name);

  /// Refuses any other key, with the nearest of these as the cure.
  void allow_only(Names keys) const;
  [[noreturn]] void fail(std::string_view key, std::string_view cause_and_cure) const;

  [[nodiscard]] bool has(std::string_view key) const;
  [[nodiscard]] bool has_list(std::string_view key) const;
  /// It is there, and true or false.
  [[nodiscard]] bool is_flag(std::string_view key) const;
  /// An absent table reads as an empty one.
  [[nodiscard]] TomlTable table(std::string_view key, Names keys) const;
  /// Of `[[key]]`, or of a list of inline tables. An absent one has none.
  [[nodiscard]] std::vector<TomlTable> tables(std::string_view key, Names keys) const;

  [[nodiscard]] double number(std::string_view key, double min, double max, std::optional<double> fallback = {}) const;
  /// A number, or text such as "4 MHz".
  [[nodiscard]] double frequency_hz(std::string_view key, double min, double max,
                                    std::optional<double> fallback = {}) const;
  [[nodiscard]] std::int64_t integer(std::string_view key, std::optional<std::int64_t> fallback = {}) const;
  [[nodiscard]] bool flag(std::string_view key, bool fallback) const;
  [[nodiscard]] std::string text(std::string_view key) const;
  /// The first is the fallback.
  [[nodiscard]] std::string_view choice(std::string_view key, Names choices) const;
  /// A date and time without a zone.
  [[nodiscard]] Calendar calendar(std::string_view key) const;
  /// Not empty.
  [[nodiscard]] std::vector<std::string> texts(std::string_view key) const;
  [[nodiscard]] std::vector<double> numbers(std::string_view key, std::size_t count, double min, double max) const;
  /// One or more.
  [[nodiscard]] std::vector<double> numbers(std::string_view key, double min, double max) const;

 private:
  /// Keeps toml++, which compiles slowly, out of this header.
  struct Node;
  explicit TomlTable(std::shared_ptr<const Node> node) : node_(std::move(node)) {}

  [[nodiscard]] double within(std::string_view key, double value, double min, double max) const;

  std::shared_ptr<const Node> node_;
};

}  // namespace perigee::nav
