#include "nav/positioning/reduction/station.hpp"

#include "nav/models/gnss_attitude.hpp"
#include "nav/models/ionosphere.hpp"
#include "nav/models/pole_tide.hpp"
#include "nav/models/precise_corrections.hpp"
#include "nav/models/solid_tide.hpp"
#include "nav/models/wind_up.hpp"
#include "nav/positioning/reduction/noise_model.hpp"
#include "nav/positioning/reduction/signal_biases.hpp"

namespace perigee::nav {
namespace {

ObservationModel model_for(const StationSetup& setup, const Products& products, const PositioningSettings& settings) {
  ObservationModel model{satellite_clock(), shapiro_delay(), mapped_troposphere(), phase_wind_up()};
  if (setup.antenna != nullptr) model.push_back(receiver_antenna(*setup.antenna));
  // Broadcast orbits are those of the antenna already.
  if (products.precise)
    model.push_back(satellite_antenna(settings.mode == Mode::ppp && !products.biases_know_antennas));
  return model;
}

}  // namespace

Station::Station(const StationSetup& setup, const Products& products, const PositioningSettings& settings,
                 Ledger& ledger)
    : setup_(setup),
      products_(products),
      settings_(settings),
      ledger_(ledger),
      model_(model_for(setup, products, settings)) {
  if (setup.known_position) fix_ = {*setup.known_position};
}

std::optional<ReducedEpoch> Station::reduce(const ObservationEpoch& epoch) {
  const auto chosen = choose_signals(epoch, settings_, ledger_);
  const auto fix =
      find_rough_fix(chosen, epoch.time, products_.orbits(), fix_.value_or(RoughFix{}), fix_ && !setup_.moves);
  if (!fix) {
    ledger_.dropped["fewer than four with orbits"] += std::ssize(chosen);
    return std::nullopt;
  }
  // All that follows builds on the first fix, so it is worth a wait for one that has been checked.
  constexpr int patience_epochs = 20;
  if (!fix_ && !fix->checked && ++unchecked_epochs_ <= std::min(patience_epochs, setup_.epochs / 10)) {
    ledger_.dropped["too few satellites to start"] += std::ssize(chosen);
    return std::nullopt;
  }
  fix_ = fix;

  const Scene scene = set_scene(epoch.time);
  calibrated_ = products_.calibrates_satellites(scene.time);
  const ZenithDelays above = scene.troposphere.zenith_delays(scene.site.height_m + 1);
  ReducedEpoch reduced{scene.time,
                       fix->position,
                       fix->clock_m,
                       scene.zenith,
                       {above.hydrostatic_m - scene.zenith.hydrostatic_m, above.wet_m - scene.zenith.wet_m}};
  for (const ChosenSatellite& satellite : chosen) {
    if (const auto link = link_to(satellite.id, scene))
      reduced.satellites.push_back(reduce_satellite(satellite, *link, scene));
  }
  return reduced;
}

Station::Scene Station::set_scene(GpsTime clock_reading) {
  const GpsTime time = clock_reading - Seconds{fix_->clock_m / speed_of_light_mps};
  const Geodetic marker = to_geodetic(fix_->position);
  const LocalFrame horizon(marker);
  const auto orientation = products_.earth_orientation.at_or_built_in(time);
  const SunAndMoon bodies = sun_and_moon_.at(time, orientation.value_or(EarthOrientation{}));
  if (setup_.ocean_loading != nullptr && !ocean_loading_) ocean_loading_.emplace(*setup_.ocean_loading, marker);

  const Enu& delta = setup_.antenna_delta_m;
  Position<Itrf> antenna =
      fix_->position + Axes{horizon.east, horizon.north, horizon.up}.step(delta.east, delta.north, delta.up);
  antenna = antenna + solid_tide(fix_->position, bodies, time);
  if (orientation) antenna = antenna + pole_tide(fix_->position, *orientation, time);
  if (ocean_loading_) antenna = antenna + ocean_loading_->displacement(time);

  const Geodetic site{marker.latitude_rad, marker.longitude_rad, marker.height_m + delta.up};
  const SiteTroposphere troposphere(site, time);
  return {time, fix_->clock_m, bodies.sun,  antenna,
          site, horizon,       troposphere, troposphere.zenith_delays(site.height_m)};
}

std::optional<Link> Station::link_to(SatelliteId satellite, const Scene& scene) {
  const auto emission = solve_light_time(products_.orbits(), satellite, scene.antenna, scene.time);
  if (!emission) {
    ++ledger_.dropped["no orbit or clock"];
    ledger_.lacking[Lack::orbit].insert(satellite);
    return std::nullopt;
  }
  Link link{.emission = *emission,
            .receiver = scene.antenna,
            .site = scene.site,
            .look = scene.horizon.look_angles(emission->line_of_sight),
            .satellite = satellite};
  if (link.look.elevation_rad < settings_.elevation_mask_rad) {
    ++ledger_.dropped["below the mask"];
    return std::nullopt;
  }

  link.satellite_antenna = products_.antennas.satellite(satellite, scene.time);
  if (link.satellite_antenna == nullptr && products_.precise && settings_.mode != Mode::rtk) {
    ledger_.lacking[calibrated_ ? Lack::antenna : Lack::any_antenna].insert(satellite);
    // Among calibrated satellites, one that is a metre or two off would only do harm.
    if (calibrated_) {
      ++ledger_.dropped["no antenna calibration"];
      return std::nullopt;
    }
  }
  const YawLaw law = link.satellite_antenna != nullptr ? yaw_law_of(link.satellite_antenna->type) : YawLaw::unknown;
  const auto published = products_.attitude.axes(satellite, emission->time);
  const GnssAttitude attitude =
      published ? GnssAttitude{*published}
                : gnss_attitude(law, emission->satellite.position, emission->satellite.velocity, scene.sun);
  if (attitude.doubtful && settings_.mode == Mode::ppp) {
    ++ledger_.dropped["doubtful attitude"];
    return std::nullopt;
  }

  link.satellite_axes = attitude.axes;
  link.receiver_axes = {scene.horizon.east, scene.horizon.north, scene.horizon.up};
  double& wind_up = wind_up_cycles_[satellite];
  link.wind_up_cycles = wind_up = wind_up_cycles(attitude.axes, link.receiver_axes, emission->line_of_sight, wind_up);
  link.mapping = scene.troposphere.mapping(link.look.elevation_rad);
  link.zenith = scene.zenith;
  return link;
}

ReducedSatellite Station::reduce_satellite(const ChosenSatellite& chosen, Link link, const Scene& scene) {
  ReducedSatellite satellite{.id = chosen.id,
                             .line_of_sight = link.emission.line_of_sight,
                             .look = link.look,
                             .mapping = link.mapping,
                             .range_rate_mps = range_rate_mps(link.emission, {}),
                             .range_sigma_m = link.emission.satellite.range_sigma_m};
  guess_ionosphere(satellite, link, scene.time);
  const Noise noise = noise_of(chosen.id, link.look.elevation_rad, chosen.bands.front().code->cn0_dbhz, settings_.mode);
  for (const ChosenBand& band : chosen.bands) {
    link.band = band.either().code.band;
    link.carrier_hz = band.either().carrier_hz;
    const Delay delay = total_delay(model_, link);
    const double common_m = link.emission.range_m + scene.clock_m;

    ReducedSignal signal{link.band, link.carrier_hz};
    if (const Observation* code = band.code)
      signal.code = {*code->pseudorange_m - common_m - delay.code_m, noise.code_m, {code->code.attribute}};
    if (const Observation* phase = band.phase) {
      signal.phase = {*phase->phase_cycles * signal.wavelength_m() - common_m - delay.phase_m,
                      noise.phase_m,
                      {phase->code.attribute}};
      signal.slipped = phase->lock_lost;
    }
    remove_satellite_biases(signal, chosen, scene.time, products_, settings_, ledger_);
    if (signal.code || signal.phase) satellite.signals.push_back(signal);

    const bool matters =
        settings_.mode == Mode::ppp && signal.phase && signal.phase_wander == 0 && link.satellite_antenna != nullptr;
    if (matters && link.satellite_antenna->pattern(chosen.id.system, link.band).substitute)
      ledger_.lacking[Lack::antenna_frequency].insert(chosen.id);
  }
  return satellite;
}

void Station::guess_ionosphere(ReducedSatellite& satellite, const Link& link, GpsTime time) const {
  const double obliquity = klobuchar_obliquity(link.look.elevation_rad);
  if (const auto map = products_.ionosphere.slant(link.receiver, link.emission.line_of_sight, l1_carrier_hz, time)) {
    satellite.ionosphere_m = map->delay_m;
    satellite.ionosphere_sigma_m = std::max(map->rms_m.value_or(0), 0.4 * obliquity);
    return;
  }
  Link on_l1 = link;
  on_l1.carrier_hz = l1_carrier_hz;
  const Delay delay = klobuchar_ionosphere(products_.broadcast.parameters().klobuchar).delay(on_l1);
  satellite.ionosphere_m = delay.code_m;
  satellite.ionosphere_sigma_m = std::sqrt(delay.variance_m2);
}

}  // namespace perigee::nav
