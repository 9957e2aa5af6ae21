#include "nav/positioning/point_positioning.hpp"

#include <algorithm>
#include <numeric>

#include "core/statistics.hpp"
#include "nav/estimation/fault_exclusion.hpp"
#include "nav/frames/earth.hpp"
#include "nav/models/beidou_ionosphere.hpp"
#include "nav/models/observation_model.hpp"
#include "nav/models/troposphere.hpp"
#include "nav/positioning/dop.hpp"
#include "nav/positioning/doppler_velocity.hpp"
#include "nav/positioning/point_candidates.hpp"
#include "nav/positioning/point_signal.hpp"

namespace perigee::nav {
namespace {

constexpr std::size_t min_satellites = 4;
constexpr int max_passes = 16;
constexpr double converged_m = 0.01;
/// Until the position is known this well, its horizon and its atmosphere mean nothing.
constexpr double located_m = 10e3;
constexpr double unmodelled_atmosphere_m = 30;
constexpr double usual_range_m = 22'000e3;

/// The position and the clock. The offsets between signals follow them, and being linear are found anew in each pass.
constexpr std::size_t main_unknowns = 4;

/// A satellite with the geometry that it has from the receiver's estimated position. The link is on L1.
struct Sighting {
  const Candidate* candidate;
  Link link;
};

struct Estimate {
  Position<Itrf> position;
  double clock_m = 0;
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
    last_step_m = std::hypot(norm(move), step[3]);
    doubt_m = std::min(last_step_m, doubt_m / 3);
  }
};

/// The centre of the Earth, and a clock that is right to some tens of milliseconds however wrong the receiver's is.
Estimate first_guess(std::span<const Candidate> candidates) {
  std::vector<double> ranges_m(candidates.size());
  std::ranges::transform(candidates, ranges_m.begin(), [](const Candidate& c) { return c.signals.front().range_m; });
  std::ranges::sort(ranges_m);
  return {.clock_m = ranges_m[ranges_m.size() / 2] - usual_range_m};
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
  for (const Candidate& candidate : candidates) {
    const auto emission = solve_light_time(candidate.ephemeris, candidate.satellite, estimate.position,
                                           clock_reading - estimate.clock_offset());
    if (!emission) continue;
    const Link link{l1_carrier_hz, *emission, estimate.position, site, horizon.look_angles(emission->line_of_sight)};
    if (!estimate.located() || !masked(link, settings)) sightings.push_back({&candidate, link});
  }
  return sightings;
}

/// GPS's parameters are for the whole Earth. QZSS's and BeiDou's are fitted to Asia, yet better than none elsewhere.
Correction broadcast_ionosphere(const SystemParameters& broadcast) {
  if (broadcast.klobuchar || !broadcast.beidou_klobuchar)
    return klobuchar_ionosphere(broadcast.klobuchar ? broadcast.klobuchar : broadcast.qzss_klobuchar);
  return {"ionosphere", [model = *broadcast.beidou_klobuchar](const Link& link) {
            const double delay_m = beidou_ionosphere_delay_m(model, link.site, link.look, link.emission.time);
            // The second term is the doubt of the night's floor, and from orbit that of the topside.
            const double floor_m2 = klobuchar_ionosphere(Klobuchar{}).delay(link).variance_m2;
            return Delay{delay_m, -delay_m, std::pow(0.5 * delay_m, 2) + floor_m2};
          }};
}

IonosphereModel ionosphere_model(const SystemParameters& broadcast, const PointSettings& settings) {
  if (!settings.ionosphere) return IonosphereModel::none;
  const bool told = broadcast.klobuchar || broadcast.beidou_klobuchar || broadcast.qzss_klobuchar;
  return told ? IonosphereModel::klobuchar : IonosphereModel::night_floor;
}

double multipath_sigma_m(const Link& link) {
  constexpr double zenith_m = 0.3;
  if (link.site.height_m >= top_of_atmosphere_m) return zenith_m;
  return zenith_m / std::max(std::sin(link.look.elevation_rad), 0.05);
}

/// What a linear model cannot explain this far from the answer. Counting it as noise lets the search for faults run
/// from the first pass, so a gross one is out before it can lead the iteration astray.
double linearisation_sigma_m(const Estimate& estimate) {
  return estimate.doubt_m * estimate.doubt_m / (2 * usual_range_m) + (estimate.located() ? 0 : unmodelled_atmosphere_m);
}

SatelliteResiduals residuals_of(const Sighting& sighting, double shared_m, const Delay& ionosphere,
                                const PointSettings& settings) {
  SatelliteResiduals residuals{sighting.candidate->satellite, {}, std::sqrt(ionosphere.variance_m2)};
  residuals.signals.reserve(sighting.candidate->signals.size());
  for (const CandidateSignal& signal : sighting.candidate->signals) {
    const double carrier_hz = signal.observation.carrier_hz;
    residuals.signals.push_back({.code = signal.observation.code,
                                 .carrier_hz = carrier_hz,
                                 .residual_m = signal.range_m - shared_m - dispersion(carrier_hz) * ionosphere.code_m,
                                 .sigma_m = std::hypot(settings.code_sigma_m * signal.noise,
                                                       multipath_sigma_m(sighting.link), signal.doubt_m)});
  }
  return residuals;
}

/// Its `ranges` and `knowledge` have partials by all the unknowns.
CombinedRanges code_equations(std::span<const Sighting> sightings, const Estimate& estimate,
                              const SystemParameters& broadcast, const PointSettings& settings) {
  ObservationModel shared_model{satellite_clock()};
  if (estimate.located() && settings.troposphere) shared_model.push_back(standard_troposphere());
  const Correction ionosphere = broadcast_ionosphere(broadcast);
  const Delay unmodelled{.variance_m2 = settings.ionosphere ? std::pow(unmodelled_atmosphere_m, 2) : 0};

  std::vector<SatelliteResiduals> residuals(sightings.size());
  std::vector<double> shared_sigmas_m(sightings.size());
  for (std::size_t i = 0; i < sightings.size(); ++i) {
    const Link& link = sightings[i].link;
    const Delay shared = total_delay(shared_model, link);
    residuals[i] =
        residuals_of(sightings[i], link.emission.range_m + estimate.clock_m + shared.code_m,
                     estimate.located() && settings.ionosphere ? ionosphere.delay(link) : unmodelled, settings);
    shared_sigmas_m[i] =
        std::hypot(std::sqrt(shared.variance_m2), sightings[i].candidate->doubt_m, linearisation_sigma_m(estimate));
  }

  CombinedRanges combined = combine_bands(std::move(residuals), settings.offsets);
  for (std::size_t i = 0; i < sightings.size(); ++i) {
    Equation& equation = combined.ranges[i];
    const Direction<Itrf>& towards = sightings[i].link.emission.line_of_sight;
    equation.partials.insert(equation.partials.begin(), {-towards.x, -towards.y, -towards.z, 1});
    equation.sigma = std::hypot(equation.sigma, shared_sigmas_m[i]);
  }
  for (Equation& equation : combined.knowledge) equation.partials.insert(equation.partials.begin(), main_unknowns, 0);
  return combined;
}

std::optional<ScreenedFit> fit_ranges(const CombinedRanges& combined) {
  std::vector<Equation> equations = combined.ranges;
  equations.insert(equations.end(), combined.knowledge.begin(), combined.knowledge.end());
  return fit_excluding_faults(equations);
}

/// All that can expose a gross fault among only four satellites.
bool underground(const PointSolution& solution) {
  constexpr double lowest_site_m = -1000;
  const Geodetic site = to_geodetic(solution.position);
  return site.height_m + 5 * solution.covariance.sigma_along_m(LocalFrame(site).up) < lowest_site_m;
}

/// The PDOP takes one clock for granted. This finds satellites that are too few for the bands that they are spread
/// over.
bool undetermined(const Fit& fit, const CombinedRanges& combined, const PointSettings& settings) {
  std::vector<double> sigmas_m(combined.ranges.size());
  std::ranges::transform(combined.ranges, sigmas_m.begin(), &Equation::sigma);
  const double sigma_m = std::sqrt(fit.covariance(0, 0) + fit.covariance(1, 1) + fit.covariance(2, 2));
  return sigma_m > settings.max_pdop * std::hypot(median(sigmas_m), settings.offsets.system_m);
}

double residual_rms_m(const Fit& fit, std::span<const Equation> ranges) {
  double weighted_squares = 0;
  double weights = 0;
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    if (std::ranges::binary_search(fit.excluded, i)) continue;
    const Equation& e = ranges[i];
    const double explained_m = std::inner_product(e.partials.begin(), e.partials.end(), fit.unknowns.begin(), 0.0);
    weighted_squares += std::pow((e.residual - explained_m) / e.sigma, 2);
    weights += 1 / (e.sigma * e.sigma);
  }
  return std::sqrt(weighted_squares / weights);
}

void record_fit(PointSolution& solution, const Fit& fit, const CombinedRanges& combined) {
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j < 3; ++j) solution.covariance.m2.at(i).at(j) = fit.covariance(i, j);
  }
  solution.offsets_s[combined.reference] = 0;
  for (std::size_t i = 0; i < combined.offset_signals.size(); ++i)
    solution.offsets_s[combined.offset_signals[i]] = fit.unknowns[main_unknowns + i] / speed_of_light_mps;
  solution.excluded_signals = combined.excluded;
  solution.residual_rms_m = residual_rms_m(fit, combined.ranges);
  solution.redundancy = fit.redundancy;
}

/// Of each satellite, the first sound signal that has one.
std::vector<DopplerSighting> dopplers_of(std::span<const Sighting> sightings,
                                         std::span<const SatelliteSignal> excluded) {
  std::vector<DopplerSighting> dopplers;
  for (const auto& [candidate, link] : sightings) {
    const auto found = std::ranges::find_if(candidate->signals, [&](const CandidateSignal& signal) {
      const Observation& o = signal.observation;
      return std::isfinite(o.doppler_hz.value_or(NAN)) &&
             std::ranges::count(excluded, SatelliteSignal{o.satellite, o.code}) == 0;
    });
    if (found != candidate->signals.end()) dopplers.push_back({found->observation, link.emission});
  }
  return dopplers;
}

PointResult conclude(PointSolution solution, std::span<const Sighting> sightings, const CombinedRanges& combined,
                     const ScreenedFit& screened, const PointSettings& settings) {
  record_fit(solution, screened.fit, combined);
  if (!screened.consistent || underground(solution)) return PointFailure::inconsistent;

  std::vector<Sighting> used;
  std::vector<Direction<Itrf>> directions;
  for (std::size_t i = 0; i < sightings.size(); ++i) {
    const bool faulty = std::ranges::binary_search(screened.fit.excluded, i);
    (faulty ? solution.excluded : solution.used).push_back(sightings[i].candidate->satellite);
    if (faulty) continue;
    used.push_back(sightings[i]);
    directions.push_back(sightings[i].link.emission.line_of_sight);
  }
  const auto dop = dilution_of_precision(directions, LocalFrame(to_geodetic(solution.position)));
  if (!dop || dop->position > settings.max_pdop || undetermined(screened.fit, combined, settings))
    return PointFailure::bad_geometry;
  solution.dop = *dop;
  solution.motion = solve_motion(dopplers_of(used, combined.excluded), settings.doppler_sigma_mps);
  return solution;
}

PointResult iterate(std::span<const Candidate> candidates, Estimate estimate, GpsTime clock_reading,
                    const SystemParameters& broadcast, const PointSettings& settings) {
  bool consistent = true;
  for (int pass = 0; pass < max_passes && !estimate.lost(); ++pass) {
    const auto sightings = sight(candidates, estimate, clock_reading, settings);
    if (sightings.size() < min_satellites) return PointFailure::too_few_satellites;
    const CombinedRanges combined = code_equations(sightings, estimate, broadcast, settings);
    const auto screened = fit_ranges(combined);
    if (!screened) return pass == 0 ? PointFailure::bad_geometry : PointFailure::no_convergence;
    consistent = screened->consistent;

    const bool fully_modelled = estimate.last_step_m < located_m / 10;
    estimate.advance(screened->fit.unknowns);
    if (!fully_modelled || estimate.last_step_m > converged_m) continue;
    return conclude({.time = clock_reading - estimate.clock_offset(),
                     .position = estimate.position,
                     .clock_offset_s = estimate.clock_offset().count(),
                     .ionosphere = ionosphere_model(broadcast, settings)},
                    sightings, combined, *screened, settings);
  }
  return consistent ? PointFailure::no_convergence : PointFailure::inconsistent;
}

}  // namespace

PointResult solve_point(const ObservationEpoch& epoch, const BroadcastStore& store, const PointSettings& settings) {
  const auto [candidates, measured, with_ephemeris] = find_candidates(epoch, store);
  if (measured >= min_satellites && with_ephemeris < min_satellites) return PointFailure::no_ephemerides;
  if (candidates.size() < min_satellites) return PointFailure::too_few_satellites;
  return iterate(candidates, first_guess(candidates), epoch.time, store.parameters(), settings);
}

}  // namespace perigee::nav
