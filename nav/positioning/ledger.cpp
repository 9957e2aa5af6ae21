#include "nav/positioning/ledger.hpp"

#include <fmt/core.h>

#include <array>
#include <vector>

namespace perigee::nav {
namespace {

/// In the order of `Lack`.
constexpr std::array<std::string_view, 7> warnings{
    "no orbit or clock for {}: left out",
    "no antenna calibration for {}: left out; add the ANTEX file that the products were made with",
    "no antenna calibration for {}: this costs a decimetre or more; add the ANTEX file that the products were made "
    "with",
    "the antennas of {} are not calibrated on every frequency: the nearest one serves, which costs millimetres",
    "no code biases for {}: they are estimated or absorbed, which slows convergence, and on one frequency costs "
    "decimetres; add a Bias-SINEX or DCB file",
    "no phase biases for {}: their ambiguities stay float; add the Bias-SINEX file of the clocks",
    "no frequency channel for {}: left out; add a GLONASS navigation file",
};

/// "G04 G23", or "12 BeiDou satellites".
std::string list_of(const std::set<SatelliteId>& satellites) {
  std::map<System, std::vector<SatelliteId>> by_system;
  for (const SatelliteId satellite : satellites) by_system[satellite.system].push_back(satellite);
  std::string text;
  for (const auto& [system, members] : by_system) {
    if (members.size() > 5) {
      text += fmt::format(", {} {} satellites", members.size(), system_name(system));
    } else {
      for (const SatelliteId satellite : members) text += ", " + to_string(satellite);
    }
  }
  return text.substr(2);
}

}  // namespace

void Ledger::warn_of_lacks(Reporter& reporter) const {
  for (const auto& [lack, satellites] : lacking) {
    if (!satellites.empty())
      reporter.warn(fmt::format(fmt::runtime(warnings.at(static_cast<std::size_t>(lack))), list_of(satellites)));
  }
}

}  // namespace perigee::nav
