#include <charconv>
#include <stdexcept>

#include "core/text.hpp"
#include "nav/products/eop_series.hpp"

namespace perigee::embedded {
extern const std::string_view eop_history;
}

namespace perigee::nav {
namespace {

double take_integer(std::string_view& row) {
  int value = 0;
  const auto [end, error] = std::from_chars(row.data(), row.data() + row.size(), value);
  if (error != std::errc{}) throw std::logic_error("the built-in Earth orientation history is damaged");
  row.remove_prefix(std::min<std::size_t>(end - row.data() + 1, row.size()));
  return value;
}

/// The file's own header describes its layout.
EopTable parse_history() {
  constexpr double radians_per_unit = 1e-6 * radians_per_arcsecond;
  EopTable table;
  double mjd = 0;
  bool predicted = false;
  for (std::string_view row : split(embedded::eop_history, '\n')) {
    if (row.empty() || row.starts_with('#')) continue;
    if (row.starts_with("measured ") || row.starts_with("predicted ")) {
      predicted = row.starts_with('p');
      row.remove_prefix(row.find(' ') + 1);
      mjd = take_integer(row);
      continue;
    }
    table.push_back({.time = from_utc_mjd(mjd++),
                     .values = {.pole_x_rad = take_integer(row) * radians_per_unit,
                                .pole_y_rad = take_integer(row) * radians_per_unit,
                                .ut1_minus_utc_s = take_integer(row) * 1e-6,
                                .length_of_day_excess_s = take_integer(row) * 1e-6,
                                .dx_rad = take_integer(row) * radians_per_unit,
                                .dy_rad = take_integer(row) * radians_per_unit},
                     .has_celestial_pole = true,
                     .predicted = predicted});
  }
  return table;
}

}  // namespace

const EopSeries& built_in_eop() {
  static const EopSeries series({parse_history()});
  return series;
}

}  // namespace perigee::nav
