#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/time.hpp"

namespace perigee::python {

/// Rows as the bytes of a NumPy record array. The module uses no NumPy header, so that it runs with any version.
class Records {
 public:
  /// A name and NumPy's code of a type.
  using Column = std::pair<std::string, std::string>;

  /// Of datetime64[ns], counted from 1970 without leap seconds, so that it reads as the calendar of GPS time does.
  void put(std::string_view name, GpsTime time);
  /// What is empty becomes NaN.
  void put(std::string_view name, std::optional<double> value);
  void put_flag(std::string_view name, bool value);
  /// ASCII, in a column of so many characters.
  void put_text(std::string_view name, std::string_view text, std::size_t width);
  /// The row so far only named the columns, which a table without rows has too. It is dropped.
  void end_heading();

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  template <class Value>
  void append(Value value) {
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }

  std::vector<Column> columns_;
  std::string bytes_;
  bool in_heading_ = true;
};

}  // namespace perigee::python
