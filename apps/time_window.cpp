#include "apps/time_window.hpp"

#include <fmt/core.h>

#include "core/error.hpp"

namespace perigee::apps {
namespace {

GpsTime to_time(std::string_view flag, const std::string& text, GpsTime start) {
  auto calendar = parse_iso8601(text);
  if (!calendar) calendar = parse_iso8601(to_iso8601(start, 0).substr(0, 11) + text);
  if (calendar) return GpsTime::from_calendar(*calendar);
  throw UsageError(fmt::format("{}: '{}' is no time; write 2020-06-25T01:00:00 or 01:00", flag, text));
}

}  // namespace

void TimeWindow::add_flags(Flags& flags) {
  flags.text("--from", "TIME", from, "The first epoch, in GPS time: 2020-06-25T01:00:00, or 01:00 of the first day");
  flags.text("--to", "TIME", to, "The last epoch");
}

nav::TimeSpan TimeWindow::over(const nav::TimeSpan& data) const {
  const nav::TimeSpan window{from ? to_time("--from", *from, data.first) : data.first,
                             to ? to_time("--to", *to, data.first) : data.last};
  if (from && to && window.last < window.first) {
    throw UsageError("--to is before --from; exchange them, or give the date too if it is the next day's");
  }
  return window;
}

}  // namespace perigee::apps
