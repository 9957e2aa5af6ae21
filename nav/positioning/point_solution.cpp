#include "nav/positioning/point_solution.hpp"

namespace perigee::nav {

std::string_view describe(PointFailure failure) {
  switch (failure) {
    case PointFailure::too_few_satellites:
      return "fewer than four healthy satellites above the mask have a pseudorange";
    case PointFailure::no_ephemerides: return "fewer than four of the satellites have an ephemeris for that time";
    case PointFailure::bad_geometry: return "the satellites lie too close together in the sky";
    case PointFailure::inconsistent: return "the pseudoranges disagree, and the faulty ones cannot be told apart";
    case PointFailure::no_convergence: return "the pseudoranges lead to no position";
  }
  return {};
}

}  // namespace perigee::nav
