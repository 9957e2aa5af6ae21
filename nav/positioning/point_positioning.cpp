#include "nav/positioning/point_positioning.hpp"

#include <algorithm>

#include "nav/estimation/fault_exclusion.hpp"
#include "nav/frames/earth.hpp"
#include "nav/models/troposphere.hpp"
#include "nav/positioning/dop.hpp"
#include "nav/positioning/doppler_velocity.hpp"

namespace perigee::nav {
namespace {

constexpr std::size_t min_satellites = 4;
constexpr int max_passes = 16;
constexpr double converged_m = 0.01;
/// Until the position is known this well, its horizon and its atmosphere mean nothing.
constexpr double located_m = 10e3;
constexpr double usual_range_m = 22'000e3;

struct Candidate {
  Observation observation;
  double pseudorange_m;
  /// The same one for all passes.
  const Ephemeris* ephemeris;
};

struct Estimate {
  Position<Itrf> position;
  double clock_m = 0;
  double galileo_offset_m = 0;
  double last_step_m = earth_radius_m;
  /// How far off it is taken to be. This must shrink even if the steps do not, or a fault that causes long steps would
  /// hide in the doubt that they cast.
  double doubt_m = earth_radius_m;

  [[nodiscard]] bool located() const { return last_step_m < located_m; }
  [[nodiscard]] Seconds clock_offset() const { return Seconds{clock_m / speed_of_light_mps}; }
  /// Far beyond the Moon, or not a number.
  [[nodiscard]] bool lost() const { return !(norm(position) < 1e10 && std::abs(clock_m) < 1e15); }

  /// The order of the unknowns.
  void advance(const std::vector<double>& step) {
    const Position<Itrf> move{step[0], step[1], step[2]};
    position = position + move;
    clock_m += step[3];
    galileo_offset_m += step[4];
    last_step_m = std::hypot(norm(move), step[3]);
    doubt_m = std::min(last_step_m, doubt_m / 3);
  }
};

/// The first L1 pseudorange of each satellite, with its ephemeris if there is one.
std::vector<Candidate> find_candidates(const ObservationEpoch& epoch, const BroadcastStore& store) {
  std::vector<Candidate> candidates;
  for (const Observation& observation : epoch.observations) {
    const double pseudorange_m = observation.pseudorange_m.value_or(NAN);
    const System system = observation.satellite.system;
    if (system != System::gps && system != System::galileo) continue;  // no other has an offset of its own here
    if (observation.carrier_hz != l1_carrier_hz || !std::isfinite(pseudorange_m)) continue;
    if (!candidates.empty() && candidates.back().observation.satellite == observation.satellite) continue;
    candidates.push_back({observation, pseudorange_m, store.best(observation.satellite, epoch.time)});
  }
  return candidates;
}

/// The centre of the Earth, and a clock that is right to some tens of milliseconds however wrong the receiver's is.
Estimate first_guess(std::vector<Candidate> candidates) {
  std::ranges::sort(candidates, {}, &Candidate::pseudorange_m);
  return {.clock_m = candidates[candidates.size() / 2].pseudorange_m - usual_range_m};
}

bool masked(const Link& link, const PointSettings& settings) {
  if (link.site.height_m < top_of_atmosphere_m) return link.look.elevation_rad < settings.elevation_mask_rad;
  return lowest_height_m(link.receiver, link.emission.satellite.position) < top_of_atmosphere_m;
}

std::vector<Sighting> sight(std::span<const Candidate> candidates, const Estimate& estimate, GpsTime clock_reading,
                            const PointSettings& settings) {
  const Geodetic site = to_geodetic(estimate.position);
  const LocalFrame horizon(site);
  std::vector<Sighting> sightings;
  for (const auto& [observation, pseudorange_m, ephemeris] : candidates) {
    const auto emission = solve_light_time(EphemerisOrbit(*ephemeris), observation.satellite, estimate.position,
                                           clock_reading - estimate.clock_offset());
    if (!emission) continue;
    const Link link{observation.carrier_hz, *emission, estimate.position, site,
                    horizon.look_angles(emission->line_of_sight)};
    if (!estimate.located() || !masked(link, settings)) sightings.push_back({observation, link});
  }
  return sightings;
}

ObservationModel code_model(const Estimate& estimate, const SystemParameters& broadcast,
                            const PointSettings& settings) {
  ObservationModel model{satellite_clock(), l1_group_delay()};
  if (estimate.located() && settings.ionosphere) model.push_back(klobuchar_ionosphere(broadcast.klobuchar));
  if (estimate.located() && settings.troposphere) model.push_back(standard_troposphere());
  return model;
}

double multipath_sigma_m(const Link& link) {
  constexpr double zenith_m = 0.3;
  if (link.site.height_m >= top_of_atmosphere_m) return zenith_m;
  return zenith_m / std::max(std::sin(link.look.elevation_rad), 0.05);
}

/// What a linear model cannot explain this far from the answer. Counting it as noise lets the search for faults run
/// from the first pass, so a gross one is out before it can lead the iteration astray.
double linearisation_sigma_m(const Estimate& estimate) {
  constexpr double unmodelled_atmosphere_m = 30;
  return estimate.doubt_m * estimate.doubt_m / (2 * usual_range_m) + (estimate.located() ? 0 : unmodelled_atmosphere_m);
}

/// One equation for each sighting, then the constraint on Galileo's offset.
std::vector<Equation> code_equations(std::span<const Sighting> sightings, const ObservationModel& model,
                                     const Estimate& estimate, const PointSettings& settings) {
  std::vector<Equation> equations;
  for (const Sighting& sighting : sightings) {
    const Emission& emission = sighting.link.emission;
    const Direction<Itrf>& towards = emission.line_of_sight;
    const double galileo = sighting.observation.satellite.system == System::galileo ? 1 : 0;
    const Delay delay = total_delay(model, sighting.link);
    const double modelled_m = emission.range_m + estimate.clock_m + galileo * estimate.galileo_offset_m + delay.code_m;
    const double receiver_sigma_m =
        std::hypot(settings.code_sigma_m * sighting.relative_noise(), multipath_sigma_m(sighting.link));
    equations.push_back(
        {.partials = {-towards.x, -towards.y, -towards.z, 1, galileo},
         .residual = sighting.observation.pseudorange_m.value_or(0) - modelled_m,
         .sigma = std::hypot(receiver_sigma_m, std::sqrt(delay.variance_m2), linearisation_sigma_m(estimate))});
  }
  // The GGTO is a few nanoseconds, far inside this constraint, so it is not applied.
  equations.push_back({.partials = {0, 0, 0, 0, 1},
                       .residual = -estimate.galileo_offset_m,
                       .sigma = settings.galileo_offset_sigma_m,
                       .trusted = true});
  return equations;
}

/// All that can expose a gross fault among only four satellites.
bool underground(const PointSolution& solution) {
  constexpr double lowest_site_m = -1000;
  const Geodetic site = to_geodetic(solution.position);
  return site.height_m + 5 * solution.covariance.sigma_along_m(LocalFrame(site).up) < lowest_site_m;
}

PointResult conclude(PointSolution solution, std::vector<Sighting> sightings, const ScreenedFit& screened,
                     const PointSettings& settings) {
  const Fit& fit = screened.fit;
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j) solution.covariance.m2.at(i).at(j) = fit.covariance(i, j);
  }
  if (!screened.consistent || underground(solution)) return PointFailure::inconsistent;

  solution.redundancy = fit.redundancy;
  solution.excluded = satellites_of(fit.excluded, sightings);
  std::erase_if(sightings,
                [&](const Sighting& s) { return std::ranges::count(solution.excluded, s.observation.satellite) > 0; });
  for (const Sighting& sighting : sightings) solution.used.push_back(sighting.observation.satellite);

  std::vector<Direction<Itrf>> directions;
  directions.reserve(sightings.size());
  for (const Sighting& sighting : sightings) directions.push_back(sighting.link.emission.line_of_sight);
  const auto dop = dilution_of_precision(directions, LocalFrame(to_geodetic(solution.position)));
  if (!dop || dop->position > settings.max_pdop) return PointFailure::bad_geometry;
  solution.dop = *dop;
  solution.motion = solve_motion(std::move(sightings), settings.doppler_sigma_mps);
  return solution;
}

IonosphereModel ionosphere_model(const SystemParameters& broadcast, const PointSettings& settings) {
  if (!settings.ionosphere) return IonosphereModel::none;
  return broadcast.klobuchar ? IonosphereModel::klobuchar : IonosphereModel::night_floor;
}

PointResult iterate(std::span<const Candidate> candidates, Estimate estimate, GpsTime clock_reading,
                    const SystemParameters& broadcast, const PointSettings& settings) {
  bool consistent = true;
  for (int pass = 0; pass < max_passes && !estimate.lost(); ++pass) {
    auto sightings = sight(candidates, estimate, clock_reading, settings);
    if (sightings.size() < min_satellites) return PointFailure::too_few_satellites;
    const auto model = code_model(estimate, broadcast, settings);
    const auto screened = fit_excluding_faults(code_equations(sightings, model, estimate, settings));
    if (!screened) return pass == 0 ? PointFailure::bad_geometry : PointFailure::no_convergence;
    consistent = screened->consistent;

    const bool fully_modelled = estimate.last_step_m < located_m / 10;
    estimate.advance(screened->fit.unknowns);
    if (!fully_modelled || estimate.last_step_m > converged_m) continue;
    return conclude({.time = clock_reading - estimate.clock_offset(),
                     .position = estimate.position,
                     .clock_offset_s = estimate.clock_offset().count(),
                     .galileo_offset_s = estimate.galileo_offset_m / speed_of_light_mps,
                     .ionosphere = ionosphere_model(broadcast, settings)},
                    std::move(sightings), *screened, settings);
  }
  return consistent ? PointFailure::no_convergence : PointFailure::inconsistent;
}

}  // namespace

PointResult solve_point(const ObservationEpoch& epoch, const BroadcastStore& store, const PointSettings& settings) {
  auto candidates = find_candidates(epoch, store);
  if (candidates.size() < min_satellites) return PointFailure::too_few_satellites;
  std::erase_if(candidates, [](const Candidate& c) { return c.ephemeris == nullptr; });
  if (candidates.size() < min_satellites) return PointFailure::no_ephemerides;
  std::erase_if(candidates, [](const Candidate& c) { return !c.ephemeris->usable(); });
  if (candidates.size() < min_satellites) return PointFailure::too_few_satellites;
  return iterate(candidates, first_guess(candidates), epoch.time, store.parameters(), settings);
}

}  // namespace perigee::nav
