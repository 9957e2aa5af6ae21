#pragma once

#include "apps/report/components.hpp"
#include "apps/report/residuals.hpp"
#include "apps/report/sky.hpp"
#include "nav/positioning/filtered_epoch.hpp"

namespace perigee::apps::report {

/// What a report plots of the forward pass of `perigee position`.
struct FilterLog {
  FilterLog(GpsTime first, Seconds step) : start(first), interval(step), codes(step), phases(step) {}

  void take(const nav::FilteredEpoch& filtered);

  GpsTime start;
  Seconds interval;
  Residuals codes;
  Residuals phases;
  SkyTracks sky;
  std::vector<std::pair<GpsTime, nav::Position<nav::Itrf>>> positions;
};

}  // namespace perigee::apps::report
