#include "core/carrier.hpp"

#include <array>

namespace perigee {
namespace {

struct Band {
  /// The RINEX letters of the systems that have it.
  std::string_view systems;
  char digit;
  double carrier_hz;
  double channel_spacing_hz = 0;
};

constexpr std::array<Band, 14> bands{{{"GECJIS", '1', 1575.42e6},
                                      {"GJ", '2', 1227.60e6},
                                      {"GECJIS", '5', 1176.45e6},
                                      {"EJ", '6', 1278.75e6},
                                      {"EC", '7', 1207.14e6},
                                      {"EC", '8', 1191.795e6},
                                      {"C", '2', 1561.098e6},
                                      {"C", '6', 1268.52e6},
                                      {"I", '9', 2492.028e6},
                                      {"R", '1', 1602e6, 562.5e3},
                                      {"R", '2', 1246e6, 437.5e3},
                                      {"R", '3', 1202.025e6},
                                      {"R", '4', 1600.995e6},
                                      {"R", '6', 1248.06e6}}};

}  // namespace

std::optional<double> carrier_hz(System system, char band, std::optional<int> glonass_channel) {
  for (const Band& row : bands) {
    if (row.digit != band || row.systems.find(system_letter(system)) == std::string_view::npos) continue;
    if (row.channel_spacing_hz != 0 && !glonass_channel) return std::nullopt;
    return row.carrier_hz + row.channel_spacing_hz * glonass_channel.value_or(0);
  }
  return std::nullopt;
}

}  // namespace perigee
