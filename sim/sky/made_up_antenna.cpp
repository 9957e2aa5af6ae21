#include <array>
#include <cmath>

#include "core/carrier.hpp"
#include "core/constants.hpp"
#include "sim/sky/nominal_constellation.hpp"

namespace perigee::sim {
namespace {

struct Block {
  const char* name;
  double offset_x_m;
  double offset_z_m;
};

Block block_of(SatelliteId satellite) {
  constexpr std::array<Block, 3> gps{{{"BLOCK IIR-M", 0, 0.8}, {"BLOCK IIF", 0.39, 1.5}, {"BLOCK IIIA", 0.06, 1.2}}};
  constexpr int last_beidou_igso = 10;
  constexpr int first_qzss_geo = 7;
  switch (satellite.system) {
    case System::gps: return gps.at(satellite.number % 3);
    case System::glonass: return {"GLONASS-M", -0.55, 2.4};
    case System::galileo: return {"GALILEO-2", 0.12, 0.75};
    case System::beidou:
      if (nav::is_beidou_geo(satellite)) return {"BEIDOU-2G", 0.6, 1.1};
      return satellite.number <= last_beidou_igso ? Block{"BEIDOU-3I", -0.07, 1.9} : Block{"BEIDOU-3M-CAST", -0.2, 1.4};
    case System::qzss: return {satellite.number < first_qzss_geo ? "QZSS-2I" : "QZSS-2G", 0, 3.2};
    case System::navic: return {"NAVIC-1GEO", 0, 1.3};
    case System::sbas: break;
  }
  return {"SBAS", 0, 1.5};
}

}  // namespace

nav::Antenna made_up_antenna(SatelliteId satellite) {
  constexpr int last_nadir_deg = 20;
  const Block block = block_of(satellite);
  nav::Antenna antenna{.type = block.name, .satellite = satellite, .svn = to_string(satellite).insert(1, "9")};
  for (const char band : std::string_view("1235678")) {
    const auto carrier = carrier_hz(satellite.system, band, 0);
    if (!carrier) continue;
    // In whole tenths of a millimetre, so that ANTEX holds them exactly.
    const auto kept = [](double value_m) { return std::round(value_m * 1e4) / 1e4; };
    const double lower_m = *carrier < 1.4e9 && satellite.system != System::gps ? 0.1 : 0;
    nav::PhasePattern pattern{.system = satellite.system,
                              .band = band,
                              .carrier_hz = *carrier,
                              .offset_x_m = block.offset_x_m,
                              .offset_z_m = kept(block.offset_z_m - lower_m + 0.05 * std::sin(satellite.number)),
                              .zenith_step_rad = radians_per_degree,
                              .by_zenith_m = std::vector<double>(last_nadir_deg + 1)};
    for (int i = 0; i <= last_nadir_deg; ++i)
      pattern.by_zenith_m[i] = kept(0.005 * std::cos(0.4 * i + block.offset_z_m));
    antenna.patterns.push_back(std::move(pattern));
  }
  return antenna;
}

}  // namespace perigee::sim
