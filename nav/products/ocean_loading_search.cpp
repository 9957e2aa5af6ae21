#include "nav/products/ocean_loading_search.hpp"

#include <tuple>

#include "core/text.hpp"

namespace perigee::nav {

const OceanLoading* find_ocean_loading(const std::vector<OceanLoading>& stations, std::string_view name,
                                       const std::optional<Position<Itrf>>& position) {
  // The IERS Conventions let sites this close share their coefficients.
  constexpr double same_site_m = 10e3;
  const std::string wanted = to_lower(trim(name));
  const OceanLoading* best = nullptr;
  std::tuple<bool, bool, double> best_rank;
  for (const OceanLoading& station : stations) {
    const std::string candidate = to_lower(station.station);
    const bool same_code = !wanted.empty() && candidate.substr(0, 4) == wanted.substr(0, 4);
    const bool placed = position && station.site;
    const double distance_m = placed ? norm(to_position(*station.site) - *position) : same_site_m;
    if (distance_m > same_site_m || (!placed && !same_code)) continue;
    const std::tuple rank{candidate != wanted, !same_code, distance_m};
    if (best == nullptr || rank <= best_rank) std::tie(best, best_rank) = std::pair{&station, rank};
  }
  return best;
}

ProductSummary summarise(const std::vector<OceanLoading>& stations) {
  return {.counts = {{"stations", stations.size()}}};
}

}  // namespace perigee::nav
