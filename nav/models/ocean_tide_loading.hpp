#pragma once

#include <array>
#include <complex>
#include <vector>

#include "nav/products/ocean_loading.hpp"

namespace perigee::nav {

/// How the weight of the ocean tides displaces one site. The response at the eleven given waves is interpolated to the
/// minor waves and the nodal sidebands, as in the IERS Conventions 2010, section 7.1.2.
class OceanTideLoading {
 public:
  /// `site` only orients the step.
  OceanTideLoading(const OceanLoading& loading, const Geodetic& site);

  [[nodiscard]] Position<Itrf> displacement(GpsTime time) const;

 private:
  LocalFrame local_;
  /// Up, west and south, for each wave of the tidal potential.
  std::vector<std::array<std::complex<double>, 3>> phasors_m_;
};

}  // namespace perigee::nav
