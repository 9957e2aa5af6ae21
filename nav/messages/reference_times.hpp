#pragma once

#include "nav/products/ephemeris.hpp"

namespace perigee::nav {

/// The same orbit about another toe. Not for BeiDou's geostationary elements, whose very axes belong to toe.
void move_toe(Ephemeris& e, GpsTime toe);
/// The same clock about another toc.
void move_toc(Ephemeris& e, GpsTime toc);

}  // namespace perigee::nav
