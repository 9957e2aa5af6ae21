#include "sim/receiver/surroundings.hpp"

namespace perigee::sim {

nav::Environment environment_at(GpsTime time) {
  thread_local std::optional<nav::EnvironmentSource> source;
  thread_local GpsTime first_asked;
  thread_local std::optional<nav::Environment> last;
  if (last && last->time == time) return *last;
  // A source keeps all that it has computed, so each day gets a new one.
  if (!source || std::chrono::abs(time - first_asked) > Seconds{seconds_per_day}) {
    source.emplace(nav::EopSeries{});
    first_asked = time;
  }
  return *(last = source->at(time));
}

}  // namespace perigee::sim
