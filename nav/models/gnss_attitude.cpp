#include "nav/models/gnss_attitude.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::nav {
namespace {

constexpr double degree = radians_per_degree;

/// The half orbit around a noon or a midnight. Every law is told here as a swing: the yaw away from the orbit's normal
/// on the Sun's side. Seen so, all turns are alike: the nominal swing rises from about -90 to +90 degrees and passes
/// zero at noon or midnight, the more abruptly the nearer the Sun is to the orbit's plane.
struct Passage {
  bool midnight;
  /// Along the orbit since noon or midnight, within a quarter turn.
  double angle_rad;
  double orbit_rate_radps;
  /// The Sun's elevation above the orbit's plane.
  double beta_rad;
  double radius_m;

  [[nodiscard]] bool beta_below(double limit_deg) const { return std::abs(beta_rad) < limit_deg * degree; }
  /// Never zero, so that a turn always has a start.
  [[nodiscard]] double tan_beta() const { return std::max(std::tan(std::abs(beta_rad)), 1e-6); }
  [[nodiscard]] double nominal_at(double at_rad) const { return std::atan2(std::sin(at_rad), tan_beta()); }
  [[nodiscard]] double nominal() const { return nominal_at(angle_rad); }
  /// A yaw rate as swing per angle along the orbit.
  [[nodiscard]] double slope(double rate_degps) const { return rate_degps * degree / orbit_rate_radps; }

  /// The angle at which the satellite leaves the umbra. Zero if it does not enter it.
  [[nodiscard]] double shadow_exit_rad() const {
    constexpr double sun_radius_rad = 0.267 * degree;
    const double umbra_rad = std::asin(earth_radius_m / radius_m) - sun_radius_rad;
    return midnight && std::abs(beta_rad) < umbra_rad ? std::acos(std::cos(umbra_rad) / std::cos(beta_rad)) : 0;
  }
};

struct Swing {
  double angle_rad;
  bool doubtful = false;
};

/// Beta drifts by up to 0.04 degrees an hour. So near zero its sign at the turn's start, or the one that the satellite
/// believed in, is unknown, and the sign decides which way the satellite turns.
Swing turning(const Passage& p, double angle_rad) {
  return {angle_rad, p.beta_below(0.07) && std::abs(angle_rad) < 87 * degree};
}

/// Follows the nominal yaw until that is too fast, then turns at its top rate until it has caught up (Kouba 2009). A
/// yaw bias sends it round the other way while beta is between zero and the bias (Kuang et al. 2017).
Swing lagging_turn(const Passage& p, double rate_degps, double bias_deg = 0) {
  const double slope = p.slope(rate_degps);
  const double b = p.tan_beta();
  if (slope * b >= 1) return {p.nominal()};
  // Where the nominal slope, b cos / (sin^2 + b^2), reaches the limit.
  const double start_rad =
      -std::acos(std::min((std::sqrt(b * b + 4 * slope * slope * (1 + b * b)) - b) / (2 * slope), 1.0));
  if (p.angle_rad <= start_rad) return {p.nominal()};

  const double turned_rad = slope * (p.angle_rad - start_rad);
  const double forward_rad = std::min(p.nominal_at(start_rad) + turned_rad, p.nominal());
  const double backward_rad = std::max(p.nominal_at(start_rad) - turned_rad, p.nominal() - two_pi);
  // Published values of the bias differ by 0.2 degrees either way.
  if (bias_deg * p.beta_rad <= 0 || !p.beta_below(std::abs(bias_deg) + 0.2)) return turning(p, forward_rad);
  return {p.beta_below(std::abs(bias_deg)) ? backward_rad : forward_rad, backward_rad > p.nominal() - two_pi};
}

/// Starts early, so that a turn at the top rate is half done at noon or midnight.
Swing centred_turn(const Passage& p, double rate_degps) {
  const double limit_rad = p.slope(rate_degps) * std::abs(p.angle_rad);
  return turning(p, std::clamp(p.nominal(), -limit_rad, limit_rad));
}

/// Steers by a Sun that is eased out of the orbit's plane, to 2 degrees, within 15 degrees of noon and midnight.
Swing galileo_iov(const Passage& p) {
  constexpr double beta_deg = 2;
  const double along = std::cos(p.beta_rad) * std::sin(p.angle_rad);
  const double window = std::sin(15 * degree);
  if (!p.beta_below(beta_deg) || std::abs(along) >= window) return {p.nominal()};
  const double weight = (1 + std::cos(pi * along / window)) / 2;
  return turning(p, std::atan2(along, std::lerp(std::sin(std::abs(p.beta_rad)), std::sin(beta_deg * degree), weight)));
}

/// Half a period of a cosine in time, across a window of the orbit that it is meant to fill.
Swing cosine_turn(const Passage& p, double beta_deg, double window_deg, double period_s) {
  const double window_rad = window_deg * degree;
  if (!p.beta_below(beta_deg) || std::abs(p.angle_rad) >= window_rad) return {p.nominal()};
  const double phase_per_angle = two_pi / (period_s * p.orbit_rate_radps);
  Swing swing = turning(p, p.nominal_at(-window_rad) * std::cos(phase_per_angle * (p.angle_rad + window_rad)));
  // In an eccentric orbit it does not, and what the satellite does about that is not published.
  if (std::abs(phase_per_angle * 2 * window_rad / pi - 1) > 0.1) swing.doubtful = true;
  return swing;
}

/// Blind in the shadow, it spins the way of its bias, and takes the shorter way back afterwards (Kouba 2009). The real
/// rate differs by 20 % between satellites.
Swing gps_iia(const Passage& p) {
  constexpr double rate_degps = 0.12;
  const double exit_rad = p.shadow_exit_rad();
  if (exit_rad == 0) {
    constexpr double bias_deg = 0.5;
    const Swing slowest = lagging_turn(p, 0.098, bias_deg);
    return {lagging_turn(p, rate_degps, bias_deg).angle_rad, slowest.doubtful || slowest.angle_rad != p.nominal()};
  }
  if (p.angle_rad <= -exit_rad) return {p.nominal()};
  const double slope = p.slope(rate_degps);
  const double spun_rad =
      p.nominal_at(-exit_rad) + std::copysign(slope, p.beta_rad) * (std::min(p.angle_rad, exit_rad) + exit_rad);
  if (p.angle_rad <= exit_rad) return {spun_rad, true};
  const double target_rad = p.nominal() + two_pi * std::round((spun_rad - p.nominal_at(exit_rad)) / two_pi);
  const double reach_rad = slope * (p.angle_rad - exit_rad);
  constexpr double recovery_s = 1800;
  return {std::clamp(target_rad, spun_rad - reach_rad, spun_rad + reach_rad),
          p.angle_rad - exit_rad < recovery_s * p.orbit_rate_radps};
}

/// Crosses the shadow at the one rate that meets the nominal yaw at both ends (Dilssner 2010).
Swing gps_iif(const Passage& p) {
  if (!p.midnight) return lagging_turn(p, 0.11, -0.7);
  const double exit_rad = p.shadow_exit_rad();
  if (std::abs(p.angle_rad) >= exit_rad) return {p.nominal()};
  return turning(p, p.nominal_at(exit_rad) * p.angle_rad / exit_rad);
}

/// Steers by a beta that is raised to 4.78 degrees around noon and midnight (Dilssner's empirical law).
Swing gps_iii(const Passage& p) {
  constexpr double beta_deg = 4.78;
  if (!p.beta_below(beta_deg)) return {p.nominal()};
  const double sine = std::sin(p.angle_rad);
  const double raised_rad = std::lerp(std::abs(p.beta_rad), beta_deg * degree, 1 / (1 + 13'000 * std::pow(sine, 4)));
  return turning(p, std::atan2(sine, std::tan(raised_rad)));
}

/// On entering the shadow it turns at once to the yaw it will need on leaving (Dilssner et al. 2011).
Swing glonass_m(const Passage& p) {
  constexpr double rate_degps = 0.25;
  const double exit_rad = p.shadow_exit_rad();
  if (std::abs(p.angle_rad) >= exit_rad) return centred_turn(p, rate_degps);
  const double final_rad = p.nominal_at(exit_rad);
  return turning(p, std::min(p.slope(rate_degps) * (p.angle_rad + exit_rad) - final_rad, final_rad));
}

/// Steers as if beta were never under 3 degrees. When beta changes sign it changes sides within an orbit.
Swing beidou_secm(const Passage& p) {
  if (!p.beta_below(3)) return {p.nominal()};
  const double angle_rad = std::atan2(std::sin(p.angle_rad), std::tan(3 * degree));
  return {angle_rad, p.beta_below(0.3) && std::abs(angle_rad) < 80 * degree};
}

/// Doubtful wherever any of the known laws leaves the nominal yaw by much.
Swing unknown_law(const Passage& p) {
  const double exit_rad = p.shadow_exit_rad();
  const bool fast_turn = p.beta_below(5) && std::abs(p.angle_rad) < 15 * degree;
  return {p.nominal(), fast_turn || std::abs(p.angle_rad) < exit_rad};
}

/// Keeps x along the track (+1) or against it (-1).
double orbit_normal(const Passage& p, int way) { return (p.midnight ? way : -way) * pi / 2; }

double orbit_normal_below(const Passage& p, int way, double beta_deg) {
  return p.beta_below(beta_deg) ? orbit_normal(p, way) : p.nominal();
}

Swing swing_of(YawLaw law, const Passage& p) {
  switch (law) {
    case YawLaw::unknown: break;
    case YawLaw::gps_iia: return gps_iia(p);
    case YawLaw::gps_iir: return lagging_turn(p, 0.2);
    case YawLaw::gps_iif: return gps_iif(p);
    case YawLaw::gps_iii: return gps_iii(p);
    case YawLaw::glonass_m: return glonass_m(p);
    // No law has been checked for these, so the noon turn of their predecessors stands in.
    case YawLaw::glonass_k:
      return {centred_turn(p, 0.25).angle_rad, p.beta_below(2.1) && std::abs(p.angle_rad) < 6 * degree};
    case YawLaw::galileo_iov: return galileo_iov(p);
    case YawLaw::galileo_foc: return cosine_turn(p, 4.1, 10, 5656);
    case YawLaw::beidou_geostationary: return {orbit_normal(p, 1)};
    // Some of these have given up the orbit-normal mode, and the block does not say which.
    case YawLaw::beidou_2: return {orbit_normal_below(p, 1, 4), p.beta_below(5)};
    case YawLaw::beidou_3_cast: return cosine_turn(p, 3, 6, p.radius_m < 35e6 ? 3090 : 5740);
    case YawLaw::beidou_3_secm: return beidou_secm(p);
    // The operator picked the day of each switch.
    case YawLaw::qzss_1: return {orbit_normal_below(p, -1, 20), p.beta_below(23) && !p.beta_below(17)};
    case YawLaw::qzss_2: return centred_turn(p, 0.055);
    case YawLaw::qzss_geostationary: return {orbit_normal(p, -1)};
  }
  return unknown_law(p);
}

}  // namespace

YawLaw yaw_law_of(std::string_view block) {
  // The first match counts.
  constexpr std::array<std::pair<std::string_view, YawLaw>, 20> prefixes{{
      {"BLOCK III", YawLaw::gps_iii},
      {"BLOCK IIF", YawLaw::gps_iif},
      {"BLOCK IIR", YawLaw::gps_iir},
      {"BLOCK II", YawLaw::gps_iia},
      {"GLONASS-M", YawLaw::glonass_m},
      {"GLONASS-K", YawLaw::glonass_k},
      {"GALILEO-1", YawLaw::galileo_iov},
      {"GALILEO-2", YawLaw::galileo_foc},
      {"BEIDOU-2G", YawLaw::beidou_geostationary},
      {"BEIDOU-3G", YawLaw::beidou_geostationary},
      {"BEIDOU-2", YawLaw::beidou_2},
      {"BEIDOU-3I", YawLaw::beidou_3_cast},
      {"BEIDOU-3M-CAST", YawLaw::beidou_3_cast},
      {"BEIDOU-3SI-CAST", YawLaw::beidou_3_cast},
      {"BEIDOU-3SM-CAST", YawLaw::beidou_3_cast},
      {"BEIDOU-3M-SECM", YawLaw::beidou_3_secm},
      {"QZSS-2G", YawLaw::qzss_geostationary},
      {"QZSS-3G", YawLaw::qzss_geostationary},
      {"QZSS-2I", YawLaw::qzss_2},
      {"QZSS-2A", YawLaw::qzss_2},
  }};
  for (const auto& [prefix, law] : prefixes) {
    if (block.starts_with(prefix)) return law;
  }
  return block == "QZSS" ? YawLaw::qzss_1 : YawLaw::unknown;
}

GnssAttitude gnss_attitude(YawLaw law, const Position<Itrf>& position, const Velocity<Itrf>& velocity,
                           const Position<Itrf>& sun) {
  const Direction<Itrf> up = direction_of(position);
  const Velocity<Itrf> momentum_per_radius = cross(up, velocity + rotation_velocity(position));
  const Direction<Itrf> normal = direction_of(momentum_per_radius);
  const Direction<Itrf> along = cross(normal, up);
  const Direction<Itrf> to_sun = direction_of(sun);

  const bool midnight = dot(to_sun, up) < 0;
  // The Sun comes ahead after midnight and falls behind after noon.
  const Direction<Itrf> sunward = (midnight ? 1 : -1) * along;
  const Passage passage{.midnight = midnight,
                        .angle_rad = std::atan2(dot(to_sun, sunward), std::abs(dot(to_sun, up))),
                        .orbit_rate_radps = norm(momentum_per_radius) / norm(position),
                        .beta_rad = std::asin(std::clamp(dot(to_sun, normal), -1.0, 1.0)),
                        .radius_m = norm(position)};
  const Swing swing = swing_of(law, passage);

  const Direction<Itrf> sunny_normal = std::copysign(1.0, passage.beta_rad) * normal;
  const Direction<Itrf> x = std::cos(swing.angle_rad) * sunny_normal + std::sin(swing.angle_rad) * sunward;
  const Direction<Itrf> z = -1 * up;
  return {.axes = {x, cross(z, x), z}, .doubtful = swing.doubtful};
}

}  // namespace perigee::nav
