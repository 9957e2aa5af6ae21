#include "sim/sky/ephemeris_fit.hpp"

#include <algorithm>
#include <complex>

#include "core/constants.hpp"
#include "core/time_scale.hpp"
#include "nav/estimation/least_squares.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::sim {
namespace {

using nav::Ephemeris;

constexpr double worst_fit_m = 5;

struct Point {
  GpsTime time;
  nav::SatelliteState state;
};

/// Empty if they are too few.
std::vector<Point> points_of(const Path& path, const nav::TimeSpan& span, int steps) {
  std::vector<Point> points;
  for (int i = 0; i <= steps; ++i) {
    const GpsTime time = span.first + i * (span.last - span.first) / steps;
    if (const auto state = path(time)) points.push_back({time, *state});
  }
  if (points.size() < 3) points.clear();
  return points;
}

/// The least-squares line through values against the time since toe.
class Line {
 public:
  void add(double since_s, double value) {
    sums_ = {sums_[0] + 1, sums_[1] + since_s, sums_[2] + since_s * since_s, sums_[3] + value,
             sums_[4] + value * since_s};
  }
  [[nodiscard]] double slope() const {
    return (sums_[0] * sums_[4] - sums_[1] * sums_[3]) / (sums_[0] * sums_[2] - sums_[1] * sums_[1]);
  }
  [[nodiscard]] double start() const { return (sums_[3] - slope() * sums_[1]) / sums_[0]; }

 private:
  std::array<double, 5> sums_{};
};

/// What the path has that the message lacks.
struct Misfit {
  double rms_m = 0;
  Line clock_s;
};

template <class Message>
Misfit misfit_of(const Message& e, const std::vector<Point>& points) {
  Misfit misfit;
  for (const auto& [time, wanted] : points) {
    const nav::SatelliteState given = e.state(time);
    misfit.rms_m += dot(wanted.position - given.position, wanted.position - given.position);
    misfit.clock_s.add((time - e.toe).count(), wanted.clock_offset_s - given.clock_offset_s);
  }
  misfit.rms_m = std::sqrt(misfit.rms_m / static_cast<double>(points.size()));
  return misfit;
}

/// The two-body orbit through one point, with the drift of the node that the Earth's flattening gives it.
void take_osculating_elements(const Point& point, Ephemeris& e) {
  const auto in_axes_of_elements = [&]<class Unit>(const nav::Vector<nav::Itrf, Unit>& vector) {
    const auto v = nav::after_earth_rotation(vector, e.toe - point.time);
    const std::complex<double> yz =
        std::complex(v.y, v.z) * std::polar(1.0, nav::is_beidou_geo(e.satellite) ? -5 * radians_per_degree : 0);
    return nav::Position<nav::Itrf>{v.x, yz.real(), yz.imag()};
  };
  const auto r = in_axes_of_elements(point.state.position);
  const auto v = in_axes_of_elements(point.state.velocity + rotation_velocity(point.state.position));
  const auto normal = direction_of(cross(r, v));
  const double axis_m = 1 / (2 / norm(r) - dot(v, v) / nav::earth_gm_m3ps2);
  const double motion_radps = std::sqrt(nav::earth_gm_m3ps2 / std::pow(axis_m, 3));
  // The eccentricity, turned by the eccentric anomaly.
  const std::complex<double> anomaly{1 - norm(r) / axis_m, dot(r, v) / std::sqrt(nav::earth_gm_m3ps2 * axis_m)};
  const double node_rad = std::atan2(normal.x, -normal.y);
  const nav::Direction<nav::Itrf> to_node{std::cos(node_rad), std::sin(node_rad), 0};
  const double true_rad =
      std::atan2(std::sqrt(1 - std::norm(anomaly)) * anomaly.imag(), anomaly.real() - std::norm(anomaly));
  const GpsTime own_toe = e.satellite.system == System::beidou ? e.toe - gps_minus_beidou : e.toe;

  e.sqrt_a = std::sqrt(axis_m);
  e.eccentricity = std::abs(anomaly);
  e.inclination_rad = std::acos(normal.z);
  e.node_rad = node_rad + nav::earth_rotation_radps * own_toe.seconds_of_week();
  e.node_rate_radps = -1.5 * 1.0826e-3 * std::pow(nav::earth_radius_m / axis_m, 2) * motion_radps * normal.z;
  e.perigee_rad = std::atan2(dot(cross(normal, to_node), r), dot(to_node, r)) - true_rad;
  e.mean_anomaly_rad = std::arg(anomaly) - anomaly.imag() + motion_radps * (e.toe - point.time).count();
  e.mean_motion_offset_radps = e.inclination_rate_radps = 0;
  e.cuc_rad = e.cus_rad = e.crc_m = e.crs_m = e.cic_rad = e.cis_rad = 0;
}

struct Term {
  /// Null for the two components of the eccentricity.
  double Ephemeris::*member;
  /// How far it may stray from the guess. This keeps the terms that a short arc hardly tells apart within their fields.
  double sigma;
};

constexpr std::array<Term, 15> terms{{{nullptr, 1e-4},
                                      {nullptr, 1e-4},
                                      {&Ephemeris::sqrt_a, 0.3},
                                      {&Ephemeris::inclination_rad, 1e-4},
                                      {&Ephemeris::node_rad, 1e-3},
                                      {&Ephemeris::mean_anomaly_rad, 1e-3},
                                      {&Ephemeris::mean_motion_offset_radps, 3e-9},
                                      {&Ephemeris::node_rate_radps, 1e-9},
                                      {&Ephemeris::inclination_rate_radps, 5e-10},
                                      {&Ephemeris::cuc_rad, 1e-5},
                                      {&Ephemeris::cus_rad, 1e-5},
                                      {&Ephemeris::crc_m, 200},
                                      {&Ephemeris::crs_m, 200},
                                      {&Ephemeris::cic_rad, 1e-6},
                                      {&Ephemeris::cis_rad, 1e-6}}};
constexpr std::size_t idot_term = 8;
static_assert(terms[idot_term].member == &Ephemeris::inclination_rate_radps);
constexpr double largest_idot_radps = 2.8e-9;

/// In each term's sigmas.
using Change = std::array<double, terms.size()>;

Ephemeris changed(Ephemeris e, const Change& change) {
  // A round orbit has no perigee, so that and the eccentricity move as one vector, under a satellite that stays put.
  const auto vector = std::polar(e.eccentricity, e.perigee_rad) + terms[0].sigma * std::complex(change[0], change[1]);
  e.mean_anomaly_rad += e.perigee_rad - std::arg(vector);
  e.perigee_rad = std::arg(vector);
  e.eccentricity = std::abs(vector);
  for (std::size_t k = 2; k < terms.size(); ++k) e.*terms[k].member += terms[k].sigma * change[k];
  for (double* angle_rad : {&e.mean_anomaly_rad, &e.node_rad}) *angle_rad = std::remainder(*angle_rad, two_pi);
  return e;
}

/// One step of Gauss and Newton.
bool improve(const Ephemeris& guess, const std::vector<Point>& points, Change& change) {
  constexpr double nudge = 1e-3;
  constexpr double sigma_m = 0.1;
  const Ephemeris now = changed(guess, change);
  std::vector<nav::Equation> equations(3 * points.size() + terms.size(),
                                       {std::vector<double>(terms.size()), 0, sigma_m});
  std::vector<nav::Position<nav::Itrf>> given(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    given[i] = now.state(points[i].time).position;
    const auto [x, y, z] = points[i].state.position - given[i];
    std::tie(equations[3 * i].residual, equations[3 * i + 1].residual, equations[3 * i + 2].residual) =
        std::tuple{x, y, z};
  }
  for (std::size_t k = 0; k < terms.size(); ++k) {
    Change other = change;
    other[k] += nudge;
    const Ephemeris nudged = changed(guess, other);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const auto [x, y, z] = 1 / nudge * (nudged.state(points[i].time).position - given[i]);
      std::tie(equations[3 * i].partials[k], equations[3 * i + 1].partials[k], equations[3 * i + 2].partials[k]) =
          std::tuple{x, y, z};
    }
    nav::Equation& prior = equations[3 * points.size() + k];
    std::tie(prior.partials[k], prior.residual, prior.sigma) = std::tuple{1.0, -change[k], 1.0};
  }
  // The Moon turns a high orbit's plane faster than IDOT's field can say. The other terms then take up the rest.
  if (std::abs(now.inclination_rate_radps) > 0.99 * largest_idot_radps) {
    const double excess_radps =
        now.inclination_rate_radps - std::copysign(largest_idot_radps, now.inclination_rate_radps);
    nav::Equation& prior = equations[3 * points.size() + idot_term];
    std::tie(prior.residual, prior.sigma) = std::tuple{-excess_radps / terms[idot_term].sigma, 1e-4};
  }
  const auto fit = nav::fit_least_squares(equations);
  for (std::size_t k = 0; fit && k < terms.size(); ++k) change[k] += fit->unknowns[k];
  return fit.has_value();
}

template <class Message>
std::optional<Message> fitted_state_vector(Message e, const Path& path, const nav::TimeSpan& span,
                                           double largest_mps2) {
  const std::vector<Point> points = points_of(path, span, 2);
  if (points.empty()) return std::nullopt;
  e.position = points[1].state.position;
  e.velocity = points[1].state.velocity;
  e.acceleration_mps2 = {};
  e.clock_offset_s = e.clock_drift = 0;
  // What both ends lack alike is an acceleration, and what they lack in opposite ways a velocity.
  const double half_s = (span.last - e.toe).count();
  for (int pass = 0; pass < 2; ++pass) {
    const auto before = points[0].state.position - e.state(points[0].time).position;
    const auto after = points[2].state.position - e.state(points[2].time).position;
    e.velocity = e.velocity + nav::in_unit<nav::MetresPerSecond>(0.5 / half_s * (after - before));
    const auto [x, y, z] = 1 / (half_s * half_s) * (after + before);
    const auto limited = [&](double value) { return std::clamp(value, -largest_mps2, largest_mps2); };
    auto& [ax, ay, az] = e.acceleration_mps2;
    e.acceleration_mps2 = {limited(ax + x), limited(ay + y), limited(az + z)};
  }
  const Misfit misfit = misfit_of(e, points);
  e.clock_offset_s = misfit.clock_s.start();
  e.clock_drift = misfit.clock_s.slope();
  return misfit.rms_m < worst_fit_m ? std::optional(e) : std::nullopt;
}

}  // namespace

std::optional<Ephemeris> fitted(Ephemeris pattern, const Path& path, const nav::TimeSpan& span, bool good_guess) {
  constexpr double good_enough_m = 0.05;
  constexpr int most_passes = 6;
  std::vector<Point> points = points_of(path, span, good_guess ? 4 : 12);
  // The path ends within the span.
  if (points.size() < 5) points = points_of(path, span, 72);
  if (points.empty()) return std::nullopt;
  pattern.toc = pattern.toe;
  pattern.af2_per_s = 0;
  if (!good_guess) take_osculating_elements(points[points.size() / 2], pattern);
  if (!pattern.describes_an_orbit()) return std::nullopt;

  const Ephemeris guess = pattern;
  Misfit misfit = misfit_of(pattern, points);
  Change change{};
  const auto overflows = [&] { return std::abs(pattern.inclination_rate_radps) > 1.01 * largest_idot_radps; };
  for (int pass = 0;
       pass < most_passes && (misfit.rms_m > good_enough_m || overflows()) && improve(guess, points, change); ++pass) {
    const double before_m = misfit.rms_m;
    pattern = changed(guess, change);
    misfit = misfit_of(pattern, points);
    if (std::abs(before_m - misfit.rms_m) < good_enough_m && !overflows()) break;
  }
  pattern = changed(guess, change);
  pattern.af0_s += misfit.clock_s.start();
  pattern.af1 += misfit.clock_s.slope();
  return misfit.rms_m < worst_fit_m ? std::optional(pattern) : std::nullopt;
}

std::optional<nav::GlonassEphemeris> fitted(const nav::GlonassEphemeris& pattern, const Path& path,
                                            const nav::TimeSpan& span) {
  return fitted_state_vector(pattern, path, span, 15 * 0x1p-30 * 1e3);
}

std::optional<nav::SbasEphemeris> fitted(const nav::SbasEphemeris& pattern, const Path& path,
                                         const nav::TimeSpan& span) {
  constexpr double largest_drift = 127 * 0x1p-40;
  auto e = fitted_state_vector(pattern, path, span, 511 * 0.0000125);
  if (e) e->clock_drift = std::clamp(e->clock_drift, -largest_drift, largest_drift);
  return e;
}

void raise_orbit(Ephemeris& e, double by_m) {
  const double axis_m = e.sqrt_a * e.sqrt_a;
  e.mean_motion_offset_radps += 1.5 * std::sqrt(nav::earth_gm_m3ps2 / axis_m) / axis_m * by_m / axis_m;
  e.sqrt_a = std::sqrt(axis_m + by_m);
}

}  // namespace perigee::sim
