#include "nav/formats/rinex_record.hpp"

#include <fmt/core.h>
#include "nav/formats/number_text.hpp"

namespace perigee::nav {
namespace {

constexpr std::size_t cell_width = 19;

}  // namespace

GpsTime RinexRecord::epoch(TimeScale scale) const {
  // RINEX 2 has a two-digit year and tenths of seconds.
  const Line& line = line_of(0);
  const bool short_year = line.field(indent_ + 3, 1).empty();
  const std::size_t month_column = indent_ + (short_year ? 4 : 6);
  const int year = line.integer(indent_ + 1, short_year ? 2 : 4, "the year");
  const int century = year < 80 ? 2000 : 1900;
  const Calendar calendar{.year = short_year ? century + year : year,
                          .month = line.integer(month_column, 2, "the month"),
                          .day = line.integer(month_column + 3, 2, "the day"),
                          .hour = line.integer(month_column + 6, 2, "the hour"),
                          .minute = line.integer(month_column + 9, 2, "the minute"),
                          .second = line.number(month_column + 11, short_year ? 5 : 3, "the second")};
  if (!calendar.valid()) line.fail(fmt::format("'{}' is no date and time", line.field(indent_ + 1, cell_width)));
  return from_scale(calendar, scale);
}

std::optional<double> RinexRecord::number_or_blank(std::size_t cell, std::string_view what) const {
  return line_of(cell).number_or_blank(column_of(cell), cell_width, what);
}

double RinexRecord::number(std::size_t cell, std::string_view what) const {
  return line_of(cell).number(column_of(cell), cell_width, what);
}

int RinexRecord::integer(std::size_t cell, std::string_view what) const {
  return line_of(cell).integer(column_of(cell), cell_width, what);
}

std::optional<int> RinexRecord::integer_or_blank(std::size_t cell, std::string_view what) const {
  return number_or_blank(cell, what) ? std::optional(integer(cell, what)) : std::nullopt;
}

const Line& RinexRecord::line_of(std::size_t cell) const {
  if (cell / cells_per_line >= lines_.size()) {
    lines_.back().fail(fmt::format("the record stops after {} lines", lines_.size()), "get the file again");
  }
  return lines_[cell / cells_per_line];
}

std::size_t RinexRecord::column_of(std::size_t cell) const { return indent_ + 1 + cell % cells_per_line * cell_width; }

std::string format_rinex_record(std::string_view name, const Calendar& epoch,
                                std::span<const std::optional<double>> cells) {
  std::string text = fmt::format("{:3} {:04} {:02} {:02} {:02} {:02} {:02.0f}", name, epoch.year, epoch.month,
                                 epoch.day, epoch.hour, epoch.minute, epoch.second);
  while (!cells.empty() && !cells.back()) cells = cells.first(cells.size() - 1);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if ((i + 1) % RinexRecord::cells_per_line == 0) text += "\n    ";
    const std::optional<double>& cell = cells[i];
    if (cell) {
      append_scientific(text, *cell);
    } else {
      text.append(cell_width, ' ');
    }
  }
  return text + '\n';
}

}  // namespace perigee::nav
