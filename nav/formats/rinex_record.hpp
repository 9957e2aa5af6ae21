#pragma once

#include <array>
#include <span>
#include <string>

#include "core/time_scale.hpp"
#include "nav/formats/line_reader.hpp"

namespace perigee::nav {

/// The lines of a navigation record: a grid of four cells to a line, of which the very first holds the epoch.
class RinexRecord {
 public:
  static constexpr std::size_t cells_per_line = 4;

  /// `indent` is the number of columns before the grid.
  RinexRecord(std::span<const Line> lines, std::size_t indent) : lines_(lines), indent_(indent) {}

  [[nodiscard]] std::size_t line_count() const { return lines_.size(); }
  [[nodiscard]] GpsTime epoch(TimeScale scale = TimeScale::gps) const;
  [[nodiscard]] std::optional<double> number_or_blank(std::size_t cell, std::string_view what) const;
  [[nodiscard]] double number(std::size_t cell, std::string_view what) const;
  [[nodiscard]] int integer(std::size_t cell, std::string_view what) const;
  [[nodiscard]] std::optional<int> integer_or_blank(std::size_t cell, std::string_view what) const;
  /// Fails if the record stops before that cell's line.
  [[nodiscard]] const Line& line_of(std::size_t cell) const;

 private:
  [[nodiscard]] std::size_t column_of(std::size_t cell) const;

  std::span<const Line> lines_;
  std::size_t indent_;
};

/// Room for the longest record. The first is the epoch's.
using RinexCells = std::array<std::optional<double>, 40>;

/// A record of RINEX 3 or 4. `name` has three letters or none, and `cells` follow the epoch.
[[nodiscard]] std::string format_rinex_record(std::string_view name, const Calendar& epoch,
                                              std::span<const std::optional<double>> cells);

}  // namespace perigee::nav
