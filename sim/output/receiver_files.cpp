#include "sim/output/receiver_files.hpp"

#include <fmt/core.h>

#include <list>

#include "nav/formats/number_text.hpp"
#include "nav/formats/rinex_observation_writer.hpp"
#include "nav/formats/sp3_writer.hpp"
#include "sim/observations/observer.hpp"
#include "sim/output/grid.hpp"
#include "sim/output/products.hpp"
#include "sim/output/true_antennas.hpp"
#include "sim/receiver/surroundings.hpp"

namespace perigee::sim {
namespace {

/// Some files, and what writes one epoch of them.
struct Series {
  Grid grid;
  std::function<void(GpsTime)> write;
  std::int64_t done = 0;
};

/// A CSV file whose rows go out in batches.
class Table {
 public:
  Table(const std::filesystem::path& path, std::string_view heading) : file_(path), text_(heading) {}

  Table& row(std::string_view first_cell) {
    (text_ += '\n') += first_cell;
    return *this;
  }
  Table& cell(std::string_view word) {
    (text_ += ',') += word;
    return *this;
  }
  template <int decimals>
  Table& cells(std::initializer_list<double> values) {
    for (const double value : values) nav::append_fixed<decimals>(text_ += ',', value);
    return *this;
  }
  void flush(std::string_view ending) {
    file_.write(text_ += ending);
    text_.clear();
  }

 private:
  nav::OutputFile file_;
  std::string text_;
};

/// Its elements stay where they are.
using Tables = std::list<Table>;

Grid truth_grid(const Scenario& scenario) {
  const double interval_s = scenario.observations ? scenario.observations->interval_s : 1;
  if (scenario.bands.empty() && scenario.observations) return {{scenario.start, scenario.end()}, interval_s};
  return {{scenario.start - Seconds{scenario.start.fraction_s()}, scenario.end()}, std::min(interval_s, 1.0)};
}

Grid orbit_grid(const Scenario& scenario) {
  return {{scenario.start - Seconds{scenario.start.fraction_s()}, scenario.end()},
          scenario.duration_s < 600 ? 1.0 : 10.0};
}

Grid observation_grid(const Scenario& scenario) {
  return {{scenario.start, scenario.end() - Seconds{1e-6}}, scenario.observations.value().interval_s};
}

Series truth_table(const Truth& truth, const std::filesystem::path& path, Tables& tables, const Onlookers& onlookers) {
  const bool has_air = truth.scenario().climate_troposphere && !truth.scenario().in_orbit();
  Table& table = tables.emplace_back(path, "time_gps,x_m,y_m,z_m,vx_mps,vy_mps,vz_mps,clock_offset_s");
  if (has_air) table.cell("zenith_delay_m");
  return {
      truth_grid(truth.scenario()), [&truth, &table, &onlookers, has_air](GpsTime time) {
        const auto [p, v] = truth.receiver(time);
        if (onlookers.state) onlookers.state(time, {p, v});
        table.row(to_iso8601(time)).cells<4>({p.x, p.y, p.z, v.x, v.y, v.z}).cells<13>({truth.clock_offset_s(time)});
        if (!has_air) return;
        const auto air = truth.tracer().platform().pose(time).air;
        table.cells<4>({air ? air->zenith.hydrostatic_m + air->zenith.wet_m : 0});
      }};
}

Series truth_orbit(const Truth& truth, const std::filesystem::path& path) {
  const Scenario& scenario = truth.scenario();
  const Grid grid = orbit_grid(scenario);
  const nav::OrbitTable head{
      .frame = frame_name(truth),
      .agency = simulated_agency,
      .interval = grid.step(),
      .tracks = {{scenario.spacecraft ? scenario.spacecraft->sp3_id : default_sp3_id, {}}},
      .comments = {fmt::format("The true centre of mass of {}, simulated by Perigee", scenario.name)}};
  const auto file = std::make_shared<nav::Sp3Writer>(path, head, grid[0], grid.size(), true);
  return {grid, [=](GpsTime time) {
            const ReceiverState state = truth.receiver(time);
            file->write(time, {{time, state.position, state.velocity}});
          }};
}

/// q v q* turns the body's components into the frame's. Shepperd's way: from the largest of its four parts.
nav::Quaternion quaternion_of(const nav::Direction<nav::Gcrf>& x, const nav::Direction<nav::Gcrf>& y,
                              const nav::Direction<nav::Gcrf>& z) {
  const std::array<nav::Quaternion, 4> multiples{{{1 + x.x + y.y + z.z, y.z - z.y, z.x - x.z, x.y - y.x},
                                                  {y.z - z.y, 1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z},
                                                  {z.x - x.z, x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y},
                                                  {x.y - y.x, z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z}}};
  std::size_t largest = 0;
  for (std::size_t i = 1; i < multiples.size(); ++i) {
    if (multiples[i][i] > multiples[largest][largest]) largest = i;
  }
  nav::Quaternion q = multiples[largest];
  nav::normalise(q);
  return q;
}

Series attitude_table(const Truth& truth, const std::filesystem::path& path, Tables& tables) {
  Table& table = tables.emplace_back(path, "time_gps,qw_gcrf,qx_gcrf,qy_gcrf,qz_gcrf");
  return {truth_grid(truth.scenario()), [&truth, &table](GpsTime time) {
            const nav::Axes body = truth.tracer().platform().pose(time).body;
            const nav::EarthRotation earth = environment_at(time).earth;
            const auto [w, x, y, z] =
                quaternion_of(earth.to_gcrf(body.x), earth.to_gcrf(body.y), earth.to_gcrf(body.z));
            table.row(to_iso8601(time)).cells<9>({w, x, y, z});
          }};
}

nav::ObservationHeader header_of(const Truth& truth, const Grid& grid) {
  const Scenario& scenario = truth.scenario();
  const auto* site = std::get_if<Site>(&scenario.receiver);
  const bool at_rest = site != nullptr && norm(truth.receiver(scenario.start).velocity) == 0;
  nav::ObservationHeader header{.version = scenario.observations.value().rinex_version,
                                .marker = scenario.name,
                                .marker_type = scenario.in_orbit() ? "SPACEBORNE"
                                               : at_rest           ? "GEODETIC"
                                                                   : "GROUND_CRAFT",
                                .antenna_type = antenna_name(truth),
                                .antenna_delta_m = scenario.antenna.offset_m,
                                .interval = grid.step(),
                                .first_time = grid[0]};
  if (!scenario.in_orbit()) {
    // No better than a real header's, so that no program starts from the truth.
    const auto [x, y, z] = truth.receiver(scenario.start).position;
    header.approximate_position = {std::round(x), std::round(y), std::round(z)};
  }
  for (const SignalId id : scenario.signals)
    header.codes[dsp::signal_of(id).system].push_back(dsp::signal_of(id).observation_code);
  for (const Transmission& link : truth.transmissions()) {
    if (dsp::signal_of(link.signal).has_channels()) header.glonass_channels[link.satellite] = link.prn;
  }
  return header;
}

class ObservationFiles {
 public:
  ObservationFiles(const Truth& truth, const std::filesystem::path& folder, Tables& tables, ObservationTally& tally)
      : observer_(truth),
        rinex_(folder / "observations.rnx", header_of(truth, observation_grid(truth.scenario()))),
        paths_(tables.emplace_back(folder / "truth-paths.csv",
                                   "time_gps,satellite,azimuth_deg,elevation_deg,slant_tec_tecu,wind_up_cycles")),
        events_(
            tables.emplace_back(folder / "truth-events.csv", "time_gps,satellite,code,event,ambiguity_cycles,size")),
        tally_(tally) {}

  void write(GpsTime reading, const Onlookers& onlookers) {
    const SimulatedEpoch epoch = observer_.observe(reading);
    if (onlookers.epoch) onlookers.epoch(epoch);
    rinex_.write(epoch.observed);
    tally_.epochs += epoch.observed.observations.empty() ? 0 : 1;
    tally_.observations += std::ssize(epoch.observed.observations);

    const std::string time = to_iso8601(reading);
    for (const auto& [satellite, look, tec_tecu, wind_up_cycles] : epoch.paths) {
      paths_.row(time)
          .cell(to_string(satellite))
          .cells<2>({look.azimuth_rad / radians_per_degree, look.elevation_rad / radians_per_degree});
      paths_.cells<4>({tec_tecu, wind_up_cycles});
    }
    for (const Event& event : epoch.events) record(time, event);
  }

 private:
  void record(std::string_view time, const Event& event) {
    using enum Event::Kind;
    constexpr std::array names{"lock", "slip", "unflagged-slip", "code-outlier", "phase-outlier"};
    tally_.slips += event.kind == slip || event.kind == unflagged_slip ? 1 : 0;
    tally_.outliers += event.kind == code_outlier || event.kind == phase_outlier ? 1 : 0;
    events_.row(time).cell(to_string(event.satellite)).cell(std::string{event.code.band, event.code.attribute});
    events_.cell(names.at(static_cast<int>(event.kind)))
        .cell(std::to_string(event.ambiguity_cycles))
        .cells<3>({event.size});
  }

  Observer observer_;
  nav::RinexObservationWriter rinex_;
  Table& paths_;
  Table& events_;
  ObservationTally& tally_;
};

}  // namespace

ObservationTally write_receiver_files(const Truth& truth, const std::filesystem::path& folder,
                                      const std::function<void(double)>& advance, const Onlookers& onlookers) {
  const Scenario& scenario = truth.scenario();
  ObservationTally tally;
  Tables tables;
  std::vector<Series> all{truth_table(truth, folder / "truth.csv", tables, onlookers)};
  if (scenario.in_orbit()) all.push_back(truth_orbit(truth, folder / "truth.sp3"));
  if (scenario.spacecraft) all.push_back(attitude_table(truth, folder / "attitude.csv", tables));
  if (scenario.observations) {
    write_true_antennas(truth, header_of(truth, observation_grid(scenario)), folder / "truth-antennas.map");
    const auto files = std::make_shared<ObservationFiles>(truth, folder, tables, tally);
    all.push_back(
        {observation_grid(scenario), [files, &onlookers](GpsTime reading) { files->write(reading, onlookers); }});
  }

  // All go through the scenario side by side, so that an orbit is integrated only once.
  constexpr Seconds stretch{1200};
  for (GpsTime from = scenario.start; from <= scenario.end(); from = from + stretch) {
    for (auto& [grid, write, done] : all) {
      for (; done < grid.size() && grid[done] < from + stretch; ++done) write(grid[done]);
    }
    for (Table& table : tables) table.flush(from + stretch > scenario.end() ? "\n" : "");
    advance(std::min(stretch, scenario.end() - from).count());
  }
  return tally;
}

double receiver_file_bytes(const Truth& truth) {
  const Scenario& scenario = truth.scenario();
  double bytes = static_cast<double>(truth_grid(scenario).size()) * (scenario.spacecraft ? 190 : 120);
  if (scenario.in_orbit()) bytes += static_cast<double>(orbit_grid(scenario).size()) * 155;
  if (!scenario.observations) return bytes;
  if (scenario.spacecraft) bytes += 140e3 * static_cast<double>(scenario.signals.size());
  const auto satellites = static_cast<double>(truth.tracer().sky().transmitters.size());
  const double signals_each = static_cast<double>(truth.transmissions().size()) / satellites;
  const double share_in_view = std::clamp(0.42 - 0.5 * std::sin(scenario.elevation_mask_rad), 0.1, 0.8);
  const double tracked = std::min<double>(share_in_view * satellites, scenario.observations->channels.value_or(1000));
  return bytes + static_cast<double>(observation_grid(scenario).size()) * (36 + tracked * (60 + 64 * signals_each));
}

}  // namespace perigee::sim
