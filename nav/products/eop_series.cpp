#include "nav/products/eop_series.hpp"

#include <cmath>
#include <span>

#include "nav/products/joining.hpp"

namespace perigee::nav {
namespace {

// Each has room for a leap second.
constexpr Seconds longest_step{2 * seconds_per_day + 2};
constexpr Seconds reach{seconds_per_day + 1};

EarthOrientation extrapolate(const EopSample& sample, GpsTime time) {
  const double elapsed_s = (time - sample.time).count();
  EarthOrientation values = sample.values;
  values.pole_x_rad += sample.pole_x_rate_radps * elapsed_s;
  values.pole_y_rad += sample.pole_y_rate_radps * elapsed_s;
  values.ut1_minus_utc_s -= values.length_of_day_excess_s * elapsed_s / seconds_per_day;
  return values;
}

/// Lagrange's polynomial through `nodes`. UT1 - UTC is as if no leap second had come between `base` and any of them.
EarthOrientation interpolate(std::span<const EopSample> nodes, const EopSample& base, GpsTime time) {
  EarthOrientation sum;
  for (const EopSample& node : nodes) {
    double weight = 1;
    for (const EopSample& other : nodes) {
      if (&other != &node) weight *= (time - other.time) / (node.time - other.time);
    }
    const EarthOrientation& values = node.values;
    const double leap_s = std::round(values.ut1_minus_utc_s - base.values.ut1_minus_utc_s);
    sum.pole_x_rad += weight * values.pole_x_rad;
    sum.pole_y_rad += weight * values.pole_y_rad;
    sum.ut1_minus_utc_s += weight * (values.ut1_minus_utc_s - leap_s);
    sum.length_of_day_excess_s += weight * values.length_of_day_excess_s;
    sum.dx_rad += weight * (node.has_celestial_pole ? values : base.values).dx_rad;
    sum.dy_rad += weight * (node.has_celestial_pole ? values : base.values).dy_rad;
  }
  return sum;
}

}  // namespace

GpsTime from_utc_mjd(double mjd) {
  constexpr double gps_origin_mjd = 44'244;
  return GpsTime::from_utc((GpsTime{} + Seconds{(mjd - gps_origin_mjd) * seconds_per_day}).calendar(3));
}

EopSeries::EopSeries(const std::vector<EopTable>& tables) {
  std::vector<std::span<const EopSample>> measured;
  std::vector<std::span<const EopSample>> predicted;
  for (const EopTable& table : tables) {
    const auto prediction = std::ranges::find_if(table, &EopSample::predicted);
    if (prediction != table.begin()) measured.emplace_back(table.begin(), prediction);
    if (prediction != table.end()) predicted.emplace_back(prediction, table.end());
  }
  samples_ = join(std::move(measured));
  for (const EopSample& sample : join(std::move(predicted))) {
    const Bracket around(samples_, sample.time);
    if (around.width() > longest_step && around.since > Seconds{0}) overlay(samples_, {&sample, 1});
  }
}

const EopSample* EopSeries::base_at(GpsTime time) const {
  const Bracket around(samples_, time);
  return around.width() <= longest_step ? around.before : around.nearest(reach);
}

std::optional<EarthOrientation> EopSeries::at(GpsTime time) const {
  const EopSample* base = base_at(time);
  if (base == nullptr) return std::nullopt;
  const auto index = static_cast<std::size_t>(base - samples_.data());
  const auto joined = [&](std::size_t i) {
    return i + 1 < samples_.size() && samples_[i + 1].time - samples_[i].time <= longest_step;
  };

  EarthOrientation values = extrapolate(*base, time);
  if (time >= base->time && joined(index)) {
    // Four points where there are that many, as the IERS recommends.
    const std::size_t first = index > 0 && joined(index - 1) ? index - 1 : index;
    const std::size_t last = joined(index + 1) ? index + 2 : index + 1;
    values = interpolate(std::span(samples_).subspan(first, last - first + 1), *base, time);
  }
  values.ut1_minus_utc_s += time.leap_seconds() - base->time.leap_seconds();
  return values;
}

std::optional<EarthOrientation> EopSeries::at_or_built_in(GpsTime time) const {
  auto values = at(time);
  if (values && base_at(time)->has_celestial_pole) return values;
  const auto built_in = built_in_eop().at(time);
  if (!values) return built_in;
  if (built_in) {
    values->dx_rad = built_in->dx_rad;
    values->dy_rad = built_in->dy_rad;
  }
  return values;
}

std::optional<TimeSpan> EopSeries::span() const {
  if (samples_.empty()) return std::nullopt;
  return TimeSpan{samples_.front().time, samples_.back().time};
}

bool EopSeries::predicted(GpsTime time) const {
  const EopSample* base = base_at(time);
  return base != nullptr && base->predicted;
}

ProductSummary summarise(const EopTable& table) {
  ProductSummary summary{.counts = {{"epochs", table.size()}}};
  if (!table.empty()) summary.span = {table.front().time, table.back().time};
  const auto prediction = std::ranges::find_if(table, &EopSample::predicted);
  if (prediction != table.end()) summary.notes.push_back("predicted from " + to_iso8601(prediction->time.utc(), 0));
  return summary;
}

}  // namespace perigee::nav
