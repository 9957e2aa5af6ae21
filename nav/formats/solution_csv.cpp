#include "nav/formats/solution_csv.hpp"

#include <fmt/core.h>

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"
#include "nav/frames/orbit_state.hpp"

namespace perigee::nav {
namespace {

constexpr std::string_view header_row =
    "time_gps,x_m,y_m,z_m,status,latitude_deg,longitude_deg,height_m,vx_mps,vy_mps,vz_mps,clock_offset_s,clock_drift,"
    "satellites,systems,pdop,sigma_east_m,sigma_north_m,sigma_up_m,zenith_delay_m,fixed_ambiguities,ratio";
constexpr std::string_view orbit_header =
    ",weak,sigma_radial_m,sigma_along_m,sigma_cross_m,cov_xx_m2,cov_yy_m2,cov_zz_m2,cov_xy_m2,cov_xz_m2,cov_yz_m2";

template <class Value>
std::string cell(const std::optional<Value>& value, std::string_view format) {
  return value ? fmt::format(fmt::runtime(format), *value) : "";
}

std::string three_cells(double a, double b, double c) { return fmt::format("{:.4f},{:.4f},{:.4f}", a, b, c); }

std::string sigma_cells(const std::optional<PositionCovariance>& covariance, const Geodetic& site) {
  if (!covariance) return ",,";
  const Enu sigma_m = covariance->sigmas_m(LocalFrame(site));
  return three_cells(sigma_m.east, sigma_m.north, sigma_m.up);
}

std::string format_row(const SolutionRow& row) {
  // Nanoseconds, because a spacecraft moves 8 mm in a microsecond.
  constexpr int time_decimals = 9;
  const Position<Itrf>& p = row.position;
  const Geodetic site = to_geodetic(p);
  return fmt::format("{},{},{},", to_iso8601(row.time, time_decimals), three_cells(p.x, p.y, p.z),
                     name_of(row.status)) +
         fmt::format("{:.9f},{:.9f},{:.4f},", site.latitude_rad / radians_per_degree,
                     site.longitude_rad / radians_per_degree, site.height_m) +
         fmt::format("{},{},{},", row.velocity ? three_cells(row.velocity->x, row.velocity->y, row.velocity->z) : ",,",
                     cell(row.clock_offset_s, "{:.12f}"), cell(row.clock_drift, "{:.6e}")) +
         fmt::format("{},{},{},{},", cell(row.satellites, "{}"), row.systems, cell(row.pdop, "{:.2f}"),
                     sigma_cells(row.covariance, site)) +
         fmt::format("{},{},{}", cell(row.zenith_delay_m, "{:.4f}"), cell(row.fixed_ambiguities, "{}"),
                     cell(row.ratio, "{:.1f}"));
}

std::string orbit_cells(const SolutionRow& row) {
  const OrbitalAxes axes(row.position, *row.velocity + rotation_velocity(row.position));
  const PositionCovariance& covariance = *row.covariance;
  const auto& m2 = covariance.m2;
  return fmt::format(",{:d},{},{:.5e},{:.5e},{:.5e},{:.5e},{:.5e},{:.5e}", row.weak,
                     three_cells(covariance.sigma_along_m(axes.radial), covariance.sigma_along_m(axes.along_track),
                                 covariance.sigma_along_m(axes.cross_track)),
                     m2[0][0], m2[1][1], m2[2][2], m2[0][1], m2[0][2], m2[1][2]);
}

}  // namespace

SolutionCsvWriter::SolutionCsvWriter(const std::filesystem::path& path) : file_(path) {
  file_.write(fmt::format("{}\n", header_row));
}

void SolutionCsvWriter::write(const SolutionRow& row) { file_.write(format_row(row) + "\n"); }

void write_solution_csv(const std::filesystem::path& path, std::span<const SolutionRow> rows) {
  std::string text = fmt::format("{}\n", header_row);
  for (const SolutionRow& row : rows) text += format_row(row) + "\n";
  write_whole_file(path, text);
}

void write_orbit_csv(const std::filesystem::path& path, std::span<const SolutionRow> rows) {
  std::string text = fmt::format("{}{}\n", header_row, orbit_header);
  for (const SolutionRow& row : rows) text += format_row(row) + orbit_cells(row) + "\n";
  write_whole_file(path, text);
}

}  // namespace perigee::nav
