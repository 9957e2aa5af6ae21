#pragma once

#include "nav/positioning/products.hpp"
#include "nav/positioning/reduction/reduced_epoch.hpp"
#include "nav/positioning/reduction/signal_choice.hpp"

namespace perigee::nav {

/// Takes the satellite's known biases out of a signal, and notes in it what is not known: the doubt in its code's bias,
/// and whether its ambiguity is an integer. A code that could tell nothing but its own bias is dropped.
void remove_satellite_biases(ReducedSignal& signal, const ChosenSatellite& satellite, GpsTime time,
                             const Products& products, const PositioningSettings& settings, Ledger& ledger);

}  // namespace perigee::nav
