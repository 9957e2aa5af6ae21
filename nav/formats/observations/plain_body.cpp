#include "nav/formats/observations/plain_body.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"

namespace perigee::nav {
namespace {

constexpr std::size_t value_width = 14;
constexpr std::size_t cell_width = value_width + 2;

/// Of a number written as F14.3, or of blanks. A general parser would take most of the time that a file needs.
std::optional<std::int64_t> parse_thousandths(std::string_view text) {
  constexpr std::size_t point = value_width - 4;
  std::size_t i = 0;
  while (i < text.size() && text[i] == ' ') ++i;
  if (i == text.size()) return 0;
  const bool negative = text[i] == '-';
  if (negative || text[i] == '+') ++i;
  if (text.size() < value_width || i > point || text[point] != '.') return std::nullopt;
  std::int64_t value = 0;
  for (; i < value_width; ++i) {
    if (i == point) continue;
    if (text[i] < '0' || text[i] > '9') return std::nullopt;
    value = 10 * value + (text[i] - '0');
  }
  return negative ? -value : value;
}

/// Any other number is refused, because in a line that has shifted it would parse, with a digit taken for a flag.
void require_missing_value(const Line& line, std::size_t column) {
  const std::string_view text = line.field(column, value_width);
  const bool overflowed = text.find_first_not_of('*') == std::string_view::npos;
  if (overflowed || line.number(column, value_width, "an observation") == 0) return;
  line.fail(
      fmt::format("the observation '{}' should end in column {} with three decimals", text, column + value_width - 1));
}

/// `start` counts from 0.
void parse_cells(const Line& line, std::size_t start, std::span<Cell> cells) {
  const std::string_view text = line.text();
  for (Cell& cell : cells) {
    cell = {};
    if (start >= text.size()) continue;
    const auto thousandths = parse_thousandths(text.substr(start, value_width));
    if (!thousandths) require_missing_value(line, start + 1);
    cell.thousandths = thousandths.value_or(0);
    if (start + value_width < text.size()) cell.flags = parse_lock_indicator(text[start + value_width], line);
    start += cell_width;
  }
  if (start < text.size() && !trim(text.substr(start)).empty()) {
    line.fail("the line holds more observations than the header has types for");
  }
}

}  // namespace

EpochLine PlainBody::take_epoch_line() { return {lines_.take("an epoch"), header_.rinex2()}; }

SatelliteRecord PlainBody::take_record(const EpochLine& epoch, int index) {
  if (header_.rinex2()) return take_rinex2_record(epoch, index);
  const Line line = lines_.take("an epoch");
  if (line.text().starts_with('>')) {
    line.fail(fmt::format("the epoch before this one has {} of its {} satellites", index, epoch.count),
              "correct its count or get the file again");
  }
  const SatelliteId satellite = satellite_at(line, 1);
  const RecordLayout& layout = header_.layout(satellite.system, line);
  cells_.resize(layout.column_count);
  parse_cells(line, 3, cells_);
  return {satellite, layout, cells_};
}

SatelliteRecord PlainBody::take_rinex2_record(const EpochLine& epoch, int index) {
  constexpr std::size_t cells_per_line = 5;
  if (index == 0) take_satellite_list(epoch);
  const SatelliteId satellite = satellites_[index];
  const RecordLayout& layout = header_.layout(satellite.system, epoch.line);
  cells_.assign(layout.column_count, {});
  for (std::size_t first = 0; first < cells_.size(); first += cells_per_line) {
    if (first > 0 && lines_.exhausted()) break;  // editors drop a file's last lines if they are blank
    const std::size_t count = std::min(cells_per_line, cells_.size() - first);
    parse_cells(lines_.take_even_if_blank("an epoch"), 0, std::span(cells_).subspan(first, count));
  }
  return {satellite, layout, cells_};
}

void PlainBody::take_satellite_list(const EpochLine& epoch) {
  constexpr int satellites_per_line = 12;
  satellites_.clear();
  Line line = epoch.line;
  for (int i = 0; i < epoch.count; ++i) {
    if (i > 0 && i % satellites_per_line == 0) line = lines_.take("an epoch");
    satellites_.push_back(satellite_at(line, 33 + 3 * (i % satellites_per_line)));
  }
}

}  // namespace perigee::nav
