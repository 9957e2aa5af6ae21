#include "nav/formats/solution_csv.hpp"

#include <fmt/core.h>

#include <set>

#include "core/constants.hpp"

namespace perigee::nav {
namespace {

std::string system_letters(const std::vector<SatelliteId>& satellites) {
  std::set<System> systems;
  for (const SatelliteId satellite : satellites) systems.insert(satellite.system);
  std::string letters;
  for (const System system : systems) letters += system_letter(system);
  return letters;
}

std::string velocity_cells(const std::optional<Motion>& motion) {
  if (!motion) return ",,";
  return fmt::format("{:.4f},{:.4f},{:.4f}", motion->velocity.x, motion->velocity.y, motion->velocity.z);
}

}  // namespace

SolutionCsvWriter::SolutionCsvWriter(const std::filesystem::path& path) : file_(path) {
  file_.write(
      "time_gps,x_m,y_m,z_m,status,latitude_deg,longitude_deg,height_m,vx_mps,vy_mps,vz_mps,clock_offset_s,clock_drift,"
      "satellites,systems,pdop,sigma_east_m,sigma_north_m,sigma_up_m\n");
}

void SolutionCsvWriter::write(const PointSolution& solution) {
  // Nanoseconds, because a spacecraft moves 8 mm in a microsecond.
  constexpr int time_decimals = 9;
  const Position<Itrf>& p = solution.position;
  const Geodetic site = to_geodetic(p);
  const Enu sigma_m = solution.covariance.sigmas_m(LocalFrame(site));
  file_.write(fmt::format("{},{:.4f},{:.4f},{:.4f},single,", to_iso8601(solution.time, time_decimals), p.x, p.y, p.z) +
              fmt::format("{:.9f},{:.9f},{:.4f},", site.latitude_rad / radians_per_degree,
                          site.longitude_rad / radians_per_degree, site.height_m) +
              fmt::format("{},{:.12f},{},", velocity_cells(solution.motion), solution.clock_offset_s,
                          solution.motion ? fmt::format("{:.6e}", solution.motion->clock_drift) : "") +
              fmt::format("{},{},{:.2f},{:.3f},{:.3f},{:.3f}\n", solution.used.size(), system_letters(solution.used),
                          solution.dop.position, sigma_m.east, sigma_m.north, sigma_m.up));
}

}  // namespace perigee::nav
