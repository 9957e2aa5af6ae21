#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <span>

#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/line_reader.hpp"
#include "nav/formats/solution_reader.hpp"

namespace perigee::nav {
namespace {

std::vector<std::string> split_cells(std::string_view text, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : text) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == separator && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(trim(cell));
  return cells;
}

struct Heading {
  char separator = ',';
  std::vector<std::string> names;
};

/// Passes over any title above it.
Heading take_heading(LineReader& lines, const std::filesystem::path& path) {
  while (lines.peek()) {
    const Line line = lines.take("the heading");
    const std::string text = to_lower(line.text());
    for (const char separator : {',', ';', '\t', '|'}) {
      Heading heading{separator, split_cells(text, separator)};
      if (heading.names.size() < 2 || std::ranges::count(heading.names, "time_gps") == 0) continue;
      for (const std::string_view name : {"time_gps", "x_m", "y_m", "z_m"}) {
        const auto count = std::ranges::count(heading.names, name);
        if (count != 1) line.fail(fmt::format("{} columns are named {}", count, name), "give the file one of them");
      }
      return heading;
    }
  }
  throw DataError(fmt::format("{}: no line names a column time_gps; give a solution.csv", path.string()));
}

/// A row's cells by name. One that the file lacks is empty.
class Cells {
 public:
  Cells(const Line& line, const Heading& heading)
      : line_(line), heading_(heading), cells_(split_cells(line.text(), heading.separator)) {}

  [[nodiscard]] bool blank() const { return std::ranges::all_of(cells_, &std::string::empty); }

  void require_whole() const {
    const std::size_t columns = heading_.names.size();
    if (cells_.size() >= columns && std::ranges::all_of(std::span(cells_).subspan(columns), &std::string::empty))
      return;
    line_.fail(fmt::format("the row has {} cells, and the heading {}", cells_.size(), columns));
  }

  [[nodiscard]] std::string_view text(std::string_view name) const {
    const auto found = std::ranges::find(heading_.names, name);
    return found == heading_.names.end() ? std::string_view() : cells_[found - heading_.names.begin()];
  }

  [[nodiscard]] std::optional<double> number_or_blank(std::string_view name) const {
    std::string digits(text(name));
    if (digits.empty()) return std::nullopt;
    // Spreadsheets turn to semicolons where the comma is the decimal mark.
    if (heading_.separator == ';') std::ranges::replace(digits, ',', '.');
    const auto value = parse_number(digits);
    if (!value) fail(name, "a plain number such as 1234.5");
    return value;
  }

  [[nodiscard]] double number(std::string_view name) const {
    const auto value = number_or_blank(name);
    if (!value) fail(name, "a number");
    return *value;
  }

  [[nodiscard]] std::optional<int> count(std::string_view name) const {
    const auto value = number_or_blank(name);
    if (!value) return std::nullopt;
    if (*value < 0 || *value > 1e6 || *value != std::round(*value)) fail(name, "a count");
    return static_cast<int>(*value);
  }

  [[noreturn]] void fail(std::string_view name, std::string_view wanted) const {
    line_.fail(fmt::format("{} is '{}'", name, text(name)), fmt::format("write {}", wanted));
  }

 private:
  const Line& line_;
  const Heading& heading_;
  std::vector<std::string> cells_;
};

SolutionStatus status_of(const Cells& cells) {
  using enum SolutionStatus;
  const std::string name = to_lower(cells.text("status"));
  for (const SolutionStatus status : {single, floating, fixed}) {
    if (name.empty() || name == name_of(status)) return status;
  }
  cells.fail("status", "single, float or fixed");
}

SolutionRow parse_row(const Cells& cells) {
  const auto calendar = parse_iso8601(cells.text("time_gps"));
  if (!calendar) cells.fail("time_gps", "a time such as 2020-06-25T12:00:00");
  SolutionRow row{.time = GpsTime::from_calendar(*calendar),
                  .position = {cells.number("x_m"), cells.number("y_m"), cells.number("z_m")},
                  .status = status_of(cells),
                  .clock_offset_s = cells.number_or_blank("clock_offset_s"),
                  .clock_drift = cells.number_or_blank("clock_drift"),
                  .satellites = cells.count("satellites"),
                  .systems = std::string(cells.text("systems")),
                  .pdop = cells.number_or_blank("pdop"),
                  .zenith_delay_m = cells.number_or_blank("zenith_delay_m"),
                  .fixed_ambiguities = cells.count("fixed_ambiguities"),
                  .ratio = cells.number_or_blank("ratio")};
  const auto vx = cells.number_or_blank("vx_mps");
  const auto vy = cells.number_or_blank("vy_mps");
  const auto vz = cells.number_or_blank("vz_mps");
  if (vx && vy && vz) row.velocity = Velocity<Itrf>{*vx, *vy, *vz};
  const auto east = cells.number_or_blank("sigma_east_m");
  const auto north = cells.number_or_blank("sigma_north_m");
  const auto up = cells.number_or_blank("sigma_up_m");
  if (east && north && up) row.set_sigmas({*east, *north, *up});
  return row;
}

}  // namespace

std::vector<SolutionRow> read_solution_csv(const std::filesystem::path& path) {
  LineReader lines(path);
  const Heading heading = take_heading(lines, path);
  std::map<GpsTime, SolutionRow> by_time;
  while (lines.peek()) {
    const Line line = lines.take("a row");
    const Cells cells(line, heading);
    if (cells.blank() || line.text().starts_with('#')) continue;
    cells.require_whole();
    const SolutionRow row = parse_row(cells);
    if (!by_time.emplace(row.time, row).second) {
      line.fail(fmt::format("the time {} is there twice", cells.text("time_gps")),
                "remove one row, or restore the seconds if a spreadsheet has cut them off");
    }
  }
  std::vector<SolutionRow> rows;
  rows.reserve(by_time.size());
  for (auto& [time, row] : by_time) rows.push_back(std::move(row));
  return rows;
}

}  // namespace perigee::nav
