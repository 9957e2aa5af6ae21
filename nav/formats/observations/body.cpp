#include "nav/formats/observations/body.hpp"

#include <fmt/core.h>

namespace perigee::nav {

EpochLine::EpochLine(const Line& text, bool is_rinex2) : line(text), rinex2(is_rinex2) {
  const std::size_t flag_column = rinex2 ? 29 : 32;
  const bool opens_an_epoch = rinex2 ? line.field(1, 1).empty() && line.field(27, 2).empty() : line.field(1, 1) == ">";
  if (!opens_an_epoch) {
    line.fail("an epoch should start here, so the one before has more lines than it says", "get the file again");
  }
  const int number = line.integer(flag_column, 1, "the epoch flag");
  if (number > 6) line.fail(fmt::format("the epoch flag is {}, and RINEX has 0 to 6", number));
  flag = static_cast<EpochFlag>(number);
  const bool bare_event = flag > EpochFlag::power_failure && line.field(flag_column + 1, 3).empty();
  count = bare_event ? 0 : line.integer(flag_column + 1, 3, "the number of satellites");
  if (count < 0) line.fail(fmt::format("the number of satellites is {}", count));
}

GpsTime EpochLine::time(TimeScale scale) const {
  const std::size_t month_column = rinex2 ? 5 : 8;
  const int year = rinex2 ? line.integer(2, 2, "the year") : line.integer(3, 4, "the year");
  const int century = year < 80 ? 2000 : 1900;
  const Calendar calendar{.year = rinex2 ? century + year : year,
                          .month = line.integer(month_column, 2, "the month"),
                          .day = line.integer(month_column + 3, 2, "the day"),
                          .hour = line.integer(month_column + 6, 2, "the hour"),
                          .minute = line.integer(month_column + 9, 2, "the minute"),
                          .second = line.number(month_column + 11, 11, "the second")};
  if (!calendar.valid()) line.fail(fmt::format("'{}' is no date and time", line.field(2, month_column + 20)));
  return from_scale(calendar, scale);
}

int parse_lock_indicator(char indicator, const Line& line) {
  if (indicator == ' ') return 0;
  if (indicator < '0' || indicator > '9') line.fail(fmt::format("'{}' is no loss-of-lock indicator", indicator));
  return indicator - '0';
}

}  // namespace perigee::nav
