// Each partial derivative against a finite difference of the model that it linearises.

#include <gtest/gtest.h>

#include "nav/formats/rinex_observations.hpp"
#include "nav/positioning/parameters/ambiguity_parameters.hpp"
#include "nav/positioning/parameters/path_parameters.hpp"
#include "nav/positioning/parameters/receiver_parameters.hpp"
#include "nav/positioning/reduction/station.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

class Partials : public testing::Test {
 protected:
  void SetUp() override {
    SKIP_WITHOUT_DATA();
    const auto file = [](const std::string& name) { return test::data_file("data/ground/ccj2-2021-210/" + name); };
    const std::vector<InputFile> files{{file("WUM0MGXRAP_20212100000_02H_01M_ORB.SP3.gz"), FileKind::sp3}};
    Reporter quiet;
    products = read_products(files, quiet);
    observed = read_rinex_observations(file("CCJ200JPN_R_20212100000_01H_30S_MO.rnx.gz")).epochs.at(10);
  }

  [[nodiscard]] ReducedEpoch reduce(const ObservationEpoch& epoch, const Position<Itrf>& shift = {}) {
    return Station({.known_position = site + shift}, products, settings, ledger).reduce(epoch).value();
  }

  /// For every code and phase, compares the row's prediction for a step of the group's parameters with `change_m`.
  template <class Change>
  void expect_linear(ParameterGroup& group, const ReducedEpoch& epoch, const std::vector<double>& step,
                     double tolerance_m, Change change_m) {
    group.advance(solver, epoch, 0);
    int checked = 0;
    for (const ReducedSatellite& satellite : epoch.satellites) {
      for (const ReducedSignal& signal : satellite.signals) {
        for (const Datum& datum : {Datum{satellite, signal, false}, Datum{satellite, signal, true}}) {
          if (!(datum.is_phase ? signal.phase : signal.code)) continue;
          Row row;
          group.contribute(row, datum);
          EXPECT_NEAR(evaluate(row.combination, step), change_m(datum), tolerance_m) << to_string(satellite.id);
          ++checked;
        }
      }
    }
    EXPECT_GT(checked, 60);
  }

  /// How much an observation less its model has grown from one reduction to another, the rough clock aside.
  static auto growth(const ReducedEpoch& from, const ReducedEpoch& to) {
    return [&](const Datum& datum) {
      const ReducedSatellite& other = *to.satellite(datum.satellite.id);
      return Datum{other, *other.signal(datum.signal.band), datum.is_phase}.residual().value_m + to.clock_m -
             datum.residual().value_m - from.clock_m;
    };
  }

  /// The observations with these metres added to each.
  template <class Delay>
  [[nodiscard]] ObservationEpoch delayed(Delay delay_m) const {
    ObservationEpoch epoch = observed;
    for (Observation& o : epoch.observations) {
      if (o.pseudorange_m) *o.pseudorange_m += delay_m(o, false);
      if (o.phase_cycles) *o.phase_cycles += delay_m(o, true) * o.carrier_hz / speed_of_light_mps;
    }
    return epoch;
  }

  Position<Itrf> site{-4490605.1, 3483895.1, 2884928.3};
  Products products;
  PositioningSettings settings;
  Ledger ledger;
  ObservationEpoch observed;
  SequentialSolver solver{SequentialSolver::Past::forget};
};

// Without the troposphere's thinning the low satellites would be off by 15 mm.
TEST_F(Partials, Position) {
  const Position<Itrf> shift{-3, 4, 3};
  const ReducedEpoch here = reduce(observed);
  const ReducedEpoch there = reduce(observed, shift);
  PositionParameters group(solver, false);
  expect_linear(group, here, {-shift.x, -shift.y, -shift.z}, 5e-4, growth(here, there));
}

TEST_F(Partials, ClockAndAmbiguity) {
  const ReducedEpoch before = reduce(observed);
  const ReducedEpoch after =
      reduce(delayed([](const Observation& o, bool phase) { return phase ? speed_of_light_mps / o.carrier_hz : 0; }));
  AmbiguityParameters ambiguities(Seconds{60});
  expect_linear(ambiguities, before, std::vector(200, 1.0), 1e-6, growth(before, after));

  // A clock that is a microsecond ahead reads later, and lengthens every range.
  ObservationEpoch late = delayed([](const Observation&, bool) { return 1e-6 * speed_of_light_mps; });
  late.time = late.time + Seconds{1e-6};
  const ReducedEpoch ahead = reduce(late);
  ClockParameters clock(solver);
  std::vector step(200, 0.0);
  step.at(clock.slot()) = 1e-6 * speed_of_light_mps;
  expect_linear(clock, before, step, 1e-5, growth(before, ahead));
}

TEST_F(Partials, Ionosphere) {
  // 40.3 TEC / f^2, for the content that delays L1 by a metre.
  const double content = l1_carrier_hz * l1_carrier_hz / 40.3;
  const ReducedEpoch before = reduce(observed);
  const ReducedEpoch after = reduce(delayed(
      [&](const Observation& o, bool phase) { return (phase ? -40.3 : 40.3) * content / std::pow(o.carrier_hz, 2); }));
  IonosphereParameters group(Seconds{60}, std::nullopt);
  expect_linear(group, before, std::vector(200, 1.0), 1e-5, growth(before, after));
}

// A gradient is a tilt of the atmosphere by gradient / zenith delay, so the delay is the level one at a tilted
// elevation.
TEST_F(Partials, Troposphere) {
  const ReducedEpoch epoch = reduce(observed);
  const SiteTroposphere air(to_geodetic(site), epoch.time);
  constexpr double wet_m = 0.01;
  constexpr double north_m = 2e-4;
  constexpr double east_m = -1e-4;
  TroposphereParameters group(solver, epoch.zenith, std::nullopt);
  expect_linear(group, epoch, {wet_m, north_m, east_m}, 3e-4, [&](const Datum& datum) {
    const auto [azimuth_rad, elevation_rad] = datum.satellite.look;
    const double tilt_rad = (north_m * std::cos(azimuth_rad) + east_m * std::sin(azimuth_rad)) / 2.3;
    return wet_m * air.mapping(elevation_rad).wet +
           2.3 * (air.mapping(elevation_rad - tilt_rad).hydrostatic - air.mapping(elevation_rad).hydrostatic);
  });
}

}  // namespace
}  // namespace perigee::nav
