#include "core/satellite.hpp"

#include <array>

#include "core/text.hpp"

namespace perigee {
namespace {

// Both in the order of `System`.
constexpr std::string_view letters = "GRECJIS";
constexpr std::array<std::string_view, 7> names{"GPS", "GLONASS", "Galileo", "BeiDou", "QZSS", "NavIC", "SBAS"};

}  // namespace

char system_letter(System system) { return letters[static_cast<std::size_t>(system)]; }

std::optional<System> system_from_letter(char letter) {
  const auto index = letters.find(letter >= 'a' ? static_cast<char>(letter - 'a' + 'A') : letter);
  if (index == std::string_view::npos) return std::nullopt;
  return static_cast<System>(index);
}

std::string_view system_name(System system) { return names.at(static_cast<std::size_t>(system)); }

std::string to_string(SatelliteId satellite) {
  // Files name satellites by the million, and this is ten times as fast as formatting.
  std::string name(1, system_letter(satellite.system));
  if (satellite.number >= 0 && satellite.number < 10) name += '0';
  return name += std::to_string(satellite.number);
}

std::optional<SatelliteId> parse_satellite(std::string_view text) {
  if (text.empty()) return std::nullopt;
  const auto system = system_from_letter(text.front());
  const auto number = parse_integer(text.substr(1));
  if (!system || !number || *number < 1 || *number > 99) return std::nullopt;
  return SatelliteId{*system, static_cast<int>(*number)};
}

}  // namespace perigee
