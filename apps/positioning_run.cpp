#include "apps/positioning_run.hpp"

#include <fmt/core.h>

#include "apps/positioning_inputs.hpp"
#include "apps/report/filter_log.hpp"
#include "core/error.hpp"

namespace perigee::apps {
namespace {

nav::Position<nav::Itrf> locate_base(const PositionRequest& request, const PositioningInputs& inputs,
                                     Reporter& reporter) {
  const nav::ObservationFile& base = *inputs.base;
  const nav::ObservationHeader& header = base.header;
  const auto& approximate = header.approximate_position;
  if (request.base_position) {
    if (const double apart_m = approximate ? norm(*approximate - *request.base_position) : 0; apart_m > 100) {
      reporter.warn(
          fmt::format("--base-position is {:.0f} m from the position in the base's header; check it", apart_m));
    }
    if (inputs.base_is_rtcm && header.antenna_delta_m.up == 0)
      reporter.note("the base sends no antenna height, so --base-position is taken for its antenna's reference point");
    return *request.base_position;
  }
  const GpsTime time = base.epochs.front().time;
  if (const auto* station = nav::find_station(inputs.products.stations, header.marker, time)) {
    reporter.note(fmt::format("the position of base {} is the SINEX file's, of {}", station->station,
                              to_iso8601(station->epoch, 0)));
    return station->position_at(time);
  }
  if (!approximate) throw UsageError("the base's position is not known; give --base-position=X,Y,Z or a SINEX file");
  if (inputs.base_is_rtcm) {
    reporter.note("the base's position is the one that it sends");
    return *approximate;
  }
  reporter.warn(
      "the base's position is its header's, which may be metres off, and the rover's with it; give "
      "--base-position=X,Y,Z");
  return *approximate;
}

/// Only if they offer ranges at all, which most SBAS satellites do not.
void add_regional_systems(nav::PositioningSettings& settings, const nav::BroadcastStore& broadcast) {
  for (const SatelliteId satellite : broadcast.satellites()) {
    if (satellite.system == System::navic) settings.systems.insert(System::navic);
  }
  for (const auto& [satellite, ephemerides] : broadcast.sbas()) {
    if (std::ranges::any_of(ephemerides, &nav::SbasEphemeris::usable)) settings.systems.insert(System::sbas);
  }
}

nav::PositioningSettings settings_for(const PositionRequest& request, const nav::ObservationFile& rover,
                                      const nav::Products& products) {
  nav::PositioningSettings settings{.forward_only = request.forward_only};
  settings.mode = request.mode.value_or(!request.base_files.empty()     ? nav::Mode::rtk
                                        : products.has_precise_orbits() ? nav::Mode::ppp
                                                                        : nav::Mode::spp);
  settings.kinematic = request.kinematic.value_or(rover.antenna_moves || settings.mode == nav::Mode::spp);
  if (settings.mode == nav::Mode::spp && !products.has_precise_orbits())
    add_regional_systems(settings, products.broadcast);
  request.selection.apply(settings, rover);

  const bool rtk = settings.mode == nav::Mode::rtk;
  settings.fix_ambiguities =
      settings.uses_phase() &&
      request.fix_ambiguities.value_or(
          rtk || (settings.frequencies > 1 && products.allows_integers(rover.epochs.front().time)));
  settings.elevation_mask_rad =
      request.elevation_mask_deg.value_or(nav::default_elevation_mask_deg(settings.mode)) * radians_per_degree;
  return settings;
}

}  // namespace

PositioningRun run_positioning(const PositionRequest& request, Reporter& reporter) {
  if (request.mode && (request.mode == nav::Mode::rtk) == request.base_files.empty()) {
    throw UsageError("--mode rtk and --base go together; give both or neither");
  }
  const PositioningInputs inputs = read_positioning_inputs(request, reporter);
  const nav::ObservationFile& rover = inputs.rover;
  const nav::Products& products = inputs.products;
  PositioningRun run{inputs.files, inputs.marker};
  run.settings = settings_for(request, rover, products);

  std::optional<nav::Base> base;
  if (inputs.base) {
    run.base_position = locate_base(request, inputs, reporter);
    base.emplace(nav::Base{*inputs.base, *run.base_position});
  }

  const auto solve = [&] {
    const auto log = std::make_shared<report::FilterLog>(rover.epochs.front().time, interval_of(rover));
    run.result = nav::solve_positions(rover, base, products, run.settings, reporter,
                                      [&](const nav::FilteredEpoch& epoch) { log->take(epoch); });
    run.log = log;
  };
  solve();
  if (run.settings.kinematic || !run.result.seems_to_move()) return run;
  if (request.kinematic)
    throw DataError("the antenna moves: its observations do not fit one position; give --motion kinematic");
  reporter.note("the observations do not fit one position, so the antenna is taken to move");
  run.settings.kinematic = true;
  solve();
  return run;
}

}  // namespace perigee::apps
