#include "nav/products/antenna_catalogue.hpp"

#include <set>

#include "core/text.hpp"

namespace perigee::nav {

void AntennaCatalogue::add(std::vector<Antenna> antennas) {
  for (Antenna& antenna : antennas) {
    auto& list = antenna.satellite ? satellites_[*antenna.satellite] : receivers_;
    list.push_back(std::move(antenna));
  }
}

const Antenna* AntennaCatalogue::satellite(SatelliteId satellite, GpsTime time) const {
  const auto list = satellites_.find(satellite);
  if (list == satellites_.end()) return nullptr;
  const Antenna* best = nullptr;
  for (const Antenna& antenna : list->second) {
    if (!antenna.valid.contains(time)) continue;
    if (best == nullptr || antenna.svn == best->svn || antenna.valid.first >= best->valid.first) best = &antenna;
  }
  return best;
}

AntennaCatalogue::ReceiverMatch AntennaCatalogue::receiver(std::string_view type_and_radome,
                                                           std::string_view serial_number) const {
  // The radome belongs in columns 17 to 20, but people type it after a single blank.
  const std::string name = to_lower(trim(type_and_radome));
  const bool has_radome = name.size() > 5 && (name.size() == 20 || name[name.size() - 5] == ' ');
  const std::string_view type = trim(std::string_view(name).substr(0, name.size() - (has_radome ? 4 : 0)));
  const std::string radome = has_radome ? name.substr(name.size() - 4) : "none";

  const auto find = [&](std::string_view wanted_radome, std::string_view wanted_serial) -> const Antenna* {
    const auto found = std::find_if(receivers_.rbegin(), receivers_.rend(), [&](const Antenna& antenna) {
      return antenna.serial_number == wanted_serial && to_lower(antenna.radome) == wanted_radome &&
             to_lower(antenna.type) == type;
    });
    return found != receivers_.rend() ? &*found : nullptr;
  };
  for (const std::string_view tried : {std::string_view(radome), std::string_view("none")}) {
    for (const std::string_view serial : {trim(serial_number), std::string_view()}) {
      if (const Antenna* antenna = find(tried, serial)) return {antenna, tried != radome};
    }
  }
  return {};
}

ProductSummary summarise(const std::vector<Antenna>& antennas) {
  std::size_t satellites = 0;
  std::set<std::string> models;
  for (const Antenna& antenna : antennas) {
    satellites += antenna.satellite ? 1 : 0;
    if (!antenna.model.empty()) models.insert(antenna.model);
  }
  ProductSummary summary{
      .counts = {{"satellite_antennas", satellites}, {"receiver_antennas", antennas.size() - satellites}}};
  for (const std::string& model : models) summary.notes.push_back("model " + model);
  return summary;
}

}  // namespace perigee::nav
