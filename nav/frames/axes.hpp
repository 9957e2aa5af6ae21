#pragma once

#include "nav/frames/vector.hpp"

namespace perigee::nav {

/// The axes of a body or an antenna, right-handed, as Earth-fixed directions. An antenna looks along its z.
struct Axes {
  Direction<Itrf> x;
  Direction<Itrf> y;
  Direction<Itrf> z;

  /// The Earth-fixed step that has these components in the body.
  [[nodiscard]] Position<Itrf> step(double x_m, double y_m, double z_m) const {
    const Direction<Itrf> sum = x_m * x + y_m * y + z_m * z;
    return {sum.x, sum.y, sum.z};
  }
};

}  // namespace perigee::nav
