#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <sstream>

#include "core/carrier.hpp"
#include "core/statistics.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "nav/formats/rinex_observations.hpp"
#include "nav/formats/text_file.hpp"
#include "nav/models/beidou_ionosphere.hpp"
#include "nav/positioning/point_positioning.hpp"
#include "nav/positioning/precise_positioning.hpp"
#include "nav/products/signal_ephemeris.hpp"
#include "tests/nav/support/sky.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using fixture::noon;

constexpr double c = speed_of_light_mps;
constexpr PointSettings vacuum{.ionosphere = false, .troposphere = false};
constexpr SatelliteId e11{System::galileo, 11};

double dispersion_of(double carrier_hz) { return std::pow(l1_carrier_hz / carrier_hz, 2); }

/// GPS on L1 and L2, and Galileo on E1, E5a and E5b, with their delays as the interface documents give them.
class SeveralBands : public testing::Test {
 protected:
  SeveralBands() {
    for (const Observation& l1 : fixture::observe(store, site, 10).observations) {
      const Ephemeris& e = store.ephemerides(l1.satellite).front();
      const auto add = [&](ObservationCode code, double broadcast_s) {
        Observation o = l1;
        o.code = code;
        o.carrier_hz = carrier_hz(l1.satellite.system, code.band).value();
        o.pseudorange_m.value() += c * (dispersion_of(o.carrier_hz) - 1) * broadcast_s;
        o.doppler_hz.value() *= o.carrier_hz / l1_carrier_hz;
        epoch.observations.push_back(o);
      };
      add({'1', 'C'}, 0);
      if (l1.satellite.system == System::gps) add({'2', 'L'}, e.tgd_s);
      if (l1.satellite.system == System::galileo) add({'5', 'Q'}, e.bgd_e5a_s);
      if (l1.satellite.system == System::galileo) add({'7', 'Q'}, e.bgd_e5b_s);
    }
  }

  [[nodiscard]] PointSolution fix(const PointSettings& settings = vacuum) const {
    return std::get<PointSolution>(solve_point(epoch, store, settings));
  }
  [[nodiscard]] double error_m(const PointSettings& settings = vacuum) const {
    return norm(fix(settings).position - site.position);
  }
  void keep_bands(std::string_view bands) {
    std::erase_if(epoch.observations, [&](const Observation& o) { return bands.find(o.code.band) == bands.npos; });
  }

  BroadcastStore store = fixture::constellations();
  fixture::Receiver site{.position = to_position({0.9, 0.2, 60}), .velocity = {20, -5, 1}, .clock_offset_s = 1e-4};
  ObservationEpoch epoch{.time = noon() + Seconds{site.clock_offset_s}};
};

TEST_F(SeveralBands, AnyChoiceOfThemIsExact) {
  const ObservationEpoch all = epoch;
  for (const char* bands : {"1257", "2", "5", "7", "25", "57", "15"}) {
    epoch = all;
    keep_bands(bands);
    const PointSolution solution = fix();
    EXPECT_LT(norm(solution.position - site.position), 1e-3) << bands;
    EXPECT_NEAR(solution.clock_offset_s, site.clock_offset_s, 1e-11) << bands;
    EXPECT_LT(norm(solution.motion.value().velocity - site.velocity), 1e-4) << bands;
  }
}

TEST_F(SeveralBands, MicrosecondsBetweenThemMoveNeitherPositionNorClock) {
  for (Observation& o : epoch.observations) o.pseudorange_m.value() += c * 1e-6 * (o.code.band - '1');
  // Some satellites lack their first band.
  std::erase_if(epoch.observations,
                [](const Observation& o) { return o.satellite.number % 3 == 0 && o.code.band == '1'; });
  const PointSolution solution = fix();
  EXPECT_LT(error_m(), 0.01);
  EXPECT_NEAR(solution.clock_offset_s, site.clock_offset_s, 1e-10);
  EXPECT_NEAR(solution.offsets_s.at({System::galileo, {'5', 'Q'}}), 4e-6, 1e-10);
  EXPECT_TRUE(solution.excluded.empty() && solution.excluded_signals.empty());
}

TEST_F(SeveralBands, AMixersErrorDoesNotMoveTheVelocity) {
  keep_bands("25");
  for (Observation& o : epoch.observations) o.doppler_hz.value() += o.code.band == '5' ? 20 : 0;
  EXPECT_LT(norm(fix().motion.value().velocity - site.velocity), 0.01);
}

TEST_F(SeveralBands, TakeOutAnIonosphereThatTheModelMisses) {
  for (Observation& o : epoch.observations)
    o.pseudorange_m.value() += (o.satellite.number % 5) * 3 * dispersion_of(o.carrier_hz);
  const double with_all_m = error_m({.troposphere = false});
  EXPECT_TRUE(fix({.troposphere = false}).excluded_signals.empty());
  keep_bands("1");
  EXPECT_LT(with_all_m, error_m({.troposphere = false}) / 4);
}

TEST_F(SeveralBands, AFaultySignalGoesAndItsSatelliteStays) {
  const ObservationEpoch exact = epoch;
  const std::size_t satellites = fix().used.size();
  for (const double fault_m : {c * 1e-3, -150.0, 20.0}) {
    for (std::size_t i = 0; i < exact.observations.size(); ++i) {
      epoch = exact;
      Observation& o = epoch.observations[i];
      o.pseudorange_m.value() += fault_m;
      // Of two signals nothing tells which is wrong, so a fault of the first costs the satellite.
      const bool lost = o.satellite.system == System::gps && o.code.band == '1';
      const PointSolution solution = fix();
      EXPECT_LT(norm(solution.position - site.position), 1e-3);
      EXPECT_EQ(solution.used.size(), satellites - (lost ? 1 : 0));
      if (lost) continue;
      EXPECT_EQ(solution.excluded_signals, (std::vector{SatelliteSignal{o.satellite, o.code}}));
    }
  }
}

TEST_F(SeveralBands, FourSatellitesOnUnrelatedBandsGiveNoFix) {
  keep_bands("25");
  int gps = 3;
  int galileo = 1;
  std::erase_if(epoch.observations, [&](const Observation& o) { return --(o.code.band == '2' ? gps : galileo) < 0; });
  EXPECT_EQ(std::get<PointFailure>(solve_point(epoch, store, vacuum)), PointFailure::bad_geometry);
}

TEST_F(SeveralBands, CovarianceMatchesTheScatter) {
  const PointSettings noisy{.ionosphere = false, .troposphere = false, .code_sigma_m = 20};
  std::erase_if(epoch.observations,
                [](const Observation& o) { return o.satellite.number % 2 == 0 && o.code.band == '1'; });
  const ObservationEpoch exact = epoch;
  const Direction<Itrf> up = LocalFrame(to_geodetic(site.position)).up;
  constexpr int trials = 400;
  std::mt19937 random(3);
  double sum = 0;
  for (int trial = 0; trial < trials; ++trial) {
    epoch = exact;
    for (Observation& o : epoch.observations)
      o.pseudorange_m.value() += std::normal_distribution(0.0, o.code.band < '5' ? 20.0 : 8.0)(random);
    const PointSolution solution = fix(noisy);
    sum += std::pow(dot(up, solution.position - site.position) / solution.covariance.sigma_along_m(up), 2);
  }
  EXPECT_NEAR(std::sqrt(sum / trials), 1, 0.1);
}

TEST_F(SeveralBands, SbasCountsByItsStatedAccuracyOrNotAtAll) {
  const SatelliteId geo{System::sbas, 23};
  const auto fix_with = [&](std::optional<double> accuracy_m) {
    store = fixture::constellations();
    store.add(SbasEphemeris{.satellite = geo, .toe = noon(), .position = {42'164e3, 0, 0}, .accuracy_m = accuracy_m});
    return fix();
  };
  const double range_m = norm(Position<Itrf>{42'164e3, 0, 0} - site.position) + c * site.clock_offset_s;
  epoch.observations.push_back({.satellite = geo, .carrier_hz = l1_carrier_hz, .pseudorange_m = range_m + 500});
  EXPECT_EQ(fix_with(4).excluded, std::vector{geo});
  EXPECT_EQ(fix_with(4096).used.back(), geo);
  EXPECT_LT(error_m(), 1e-3);
  EXPECT_NE(fix_with(std::nullopt).used.back(), geo);
  EXPECT_TRUE(fix().excluded.empty());
}

TEST(SignalEphemeris, IsThatOfTheSignalsOwnMessage) {
  BroadcastStore store;
  const Ephemeris inav = fixture::ephemeris(e11);
  store.add(inav);
  const auto find = [&](char band) { return SignalEphemeris::find(store, e11, {band, 'Q'}, noon()).value(); };
  EXPECT_TRUE(find('5').usable());

  Ephemeris fnav = inav;
  fnav.kind = EphemerisKind::fnav;
  fnav.af0_s += 1e-9;
  fnav.health = 48;
  store.add(fnav);
  EXPECT_FALSE(find('5').usable());
  EXPECT_TRUE(find('7').usable());
  EXPECT_NEAR(find('5').state(e11, noon())->clock_offset_s - find('7').state(e11, noon())->clock_offset_s, 1e-9, 1e-15);
  EXPECT_NEAR(find('5').group_delay({'5', 'Q'}).delay_m, c * dispersion_of(1176.45e6) * fnav.bgd_e5a_s, 1e-9);
  EXPECT_FALSE(SignalEphemeris::find(store, e11, {}, noon() + std::chrono::days{1}));
}

TEST(SignalEphemeris, DoubtsADelayThatNoMessageTells) {
  const BroadcastStore store = fixture::constellations();
  EXPECT_EQ(broadcast_group_delay(store, e11, {'7', 'Q'}, noon()).doubt_m, 0);
  EXPECT_GT(broadcast_group_delay(store, e11, {'6', 'C'}, noon()).doubt_m, 1);
  EXPECT_GT(broadcast_group_delay(store, {System::gps, 3}, {'5', 'Q'}, noon()).doubt_m, 1);
  EXPECT_GT(broadcast_group_delay(store, {System::gps, 3}, {'6', 'C'}, noon()).doubt_m, 1);
}

TEST(BeidouIonosphere, PeaksAtTwoInTheAfternoon) {
  const Klobuchar model{.alpha0 = 2e-8, .beta0 = 86'400};
  const auto zenith_s = [&](double hour) {
    const GpsTime time = GpsTime::from_week(2111, hour * 3600 + 14);
    return beidou_ionosphere_delay_m(model, {0.5, pi / 2, 0}, {0, pi / 2}, time) / c * dispersion_of(1561.098e6);
  };
  EXPECT_NEAR(zenith_s(8), 25e-9, 1e-15);
  EXPECT_NEAR(zenith_s(12), 15e-9, 1e-15);
  EXPECT_NEAR(zenith_s(20), 5e-9, 1e-15);
}

/// A station's real observations, and how well some of their signals place it.
class Station {
 public:
  struct Score {
    int fixes = 0;
    double error_m = 0;
    double residual_m = 0;
    double speed_mps = 0;
  };

  Station(const std::string& observations, const std::string& navigation, std::size_t every,
          std::optional<Position<Itrf>> marker = {})
      : broadcast(read_rinex_navigation(test::data_file(navigation)).store) {
    const ObservationFile file = read_rinex_observations(test::data_file(observations));
    for (std::size_t i = 0; i < file.epochs.size(); i += every) epochs_.push_back(file.epochs[i]);
    antenna_ = marker.value_or(file.header.approximate_position.value());
    antenna_ = antenna_ + (file.header.antenna_delta_m.up / norm(antenna_)) * antenna_;
  }

  /// `signals` are words such as "G1C", or "E" for all of a system. The figures are RMS, in three dimensions.
  [[nodiscard]] Score score(const std::string& signals, const BroadcastStore& store) const {
    Score sum;
    for (ObservationEpoch epoch : epochs_) {
      std::erase_if(epoch.observations, [&](const Observation& o) {
        const char system = system_letter(o.satellite.system);
        const std::string words = ' ' + signals + ' ';
        return words.find({system, o.code.band, o.code.attribute}) == words.npos &&
               words.find({' ', system, ' '}) == words.npos;
      });
      const PointResult result = solve_point(epoch, store, {.max_pdop = 6});
      const auto* solution = std::get_if<PointSolution>(&result);
      if (solution == nullptr) continue;
      ++sum.fixes;
      sum.error_m += std::pow(norm(solution->position - antenna_), 2);
      sum.residual_m += std::pow(solution->residual_rms_m, 2);
      if (solution->motion) sum.speed_mps += std::pow(norm(solution->motion->velocity), 2);
    }
    for (double* figure : {&sum.error_m, &sum.residual_m, &sum.speed_mps}) *figure = std::sqrt(*figure / sum.fixes);
    std::cout << fmt::format("{:16} {:4} of {} fixes, error {:5.2f} m, residuals {:4.2f} m, speed {:.3f} m/s\n",
                             signals, sum.fixes, epochs_.size(), sum.error_m, sum.residual_m, sum.speed_mps);
    return sum;
  }
  [[nodiscard]] Score score(const std::string& signals) const { return score(signals, broadcast); }
  [[nodiscard]] int epochs() const { return static_cast<int>(epochs_.size()); }

  BroadcastStore broadcast;

 private:
  std::vector<ObservationEpoch> epochs_;
  Position<Itrf> antenna_;
};

constexpr auto esbjerg_navigation = "data/ground/esbc-2020-177/ESBC00DNK_R_20201770000_01D_MN.rnx.gz";

Station esbjerg() {
  return {"data/ground/esbc-2020-177/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz", esbjerg_navigation, 20,
          Position<Itrf>{3582104.7663, 532590.1777, 5232755.1382}};
}

BroadcastStore without_group_delays(const BroadcastStore& store) {
  BroadcastStore bare;
  bare.add(store.parameters());
  for (const SatelliteId satellite : store.satellites()) {
    for (Ephemeris e : store.ephemerides(satellite)) {
      e.tgd_s = e.tgd2_s = e.bgd_e5a_s = e.bgd_e5b_s = 0;
      bare.add(e);
    }
  }
  return bare;
}

TEST(RealSignals, EachSystemAndBandPlacesAStation) {
  SKIP_WITHOUT_DATA();
  const Station station = esbjerg();
  // The open services promise about this much.
  for (const auto& [signals, limit_m] : std::vector<std::pair<std::string, double>>{{"G1C", 4},
                                                                                    {"G2L", 6},
                                                                                    {"G5Q E5Q", 4},
                                                                                    {"E1C", 4},
                                                                                    {"E5Q", 4},
                                                                                    {"E7Q", 4},
                                                                                    {"E8Q", 4},
                                                                                    {"E6C", 10},
                                                                                    {"R1C", 10},
                                                                                    {"R2C", 10},
                                                                                    {"C2I", 5},
                                                                                    {"C6I", 8},
                                                                                    {"G1C E1C", 3},
                                                                                    {"G", 4},
                                                                                    {"E", 3},
                                                                                    {"R", 10},
                                                                                    {"C", 5},
                                                                                    {"G R E C J S", 2}}) {
    const Station::Score score = station.score(signals);
    EXPECT_GT(score.fixes, station.epochs() / 2) << signals;  // few satellites had B3I
    EXPECT_LT(score.error_m, limit_m) << signals;
    EXPECT_LT(score.speed_mps, 6 * 0.03) << signals;  // the largest PDOP, times a geodetic receiver's noise
  }
}

TEST(RealSignals, GroupDelaysLowerTheResiduals) {
  SKIP_WITHOUT_DATA();
  const Station station = esbjerg();
  const BroadcastStore bare = without_group_delays(station.broadcast);
  for (const char* signals : {"G1C", "G2L", "E1C", "E5Q", "E7Q", "E8Q", "C2I"}) {
    EXPECT_LT(station.score(signals).residual_m, 0.7 * station.score(signals, bare).residual_m) << signals;
  }
}

TEST(RealSignals, TheFilterTakesAFileOfL5AloneWithItsGroupDelays) {
  SKIP_WITHOUT_DATA();
  ObservationFile file = read_rinex_observations(
      test::data_file("data/ground/wtzr-wtzz-2020-177/WTZR00DEU_R_20201770000_01H_30S_MO.rnx.gz"));
  for (ObservationEpoch& epoch : file.epochs)
    std::erase_if(epoch.observations, [](const Observation& o) { return o.code.band != '5'; });
  const auto error_m = [&](const BroadcastStore& store) {
    Products products;
    products.broadcast.add(store);
    Reporter quiet;
    const auto rows =
        solve_positions(file, {}, products, {.mode = Mode::spp, .kinematic = true, .frequencies = 1}, quiet).rows;
    EXPECT_EQ(rows.size(), file.epochs.size());
    return norm(rows.back().position - Position<Itrf>{4075580.2946, 931854.0619, 4801568.2814});
  };
  const BroadcastStore store = read_rinex_navigation(test::data_file(esbjerg_navigation)).store;
  EXPECT_LT(error_m(store), 4);
  EXPECT_LT(error_m(store), error_m(without_group_delays(store)));
}

/// S48 calls itself healthy there, and its range is 30,000 km short.
TEST(RealSignals, AnSbasRangeThatIsFarOffCostsTheFilterNothing) {
  SKIP_WITHOUT_DATA();
  const ObservationFile file =
      read_rinex_observations(test::data_file("data/formats/crinex/KMS300DNK_R_20221591000_01H_30S_MO.crx.gz"));
  Products products;
  products.broadcast.add(
      read_rinex_navigation(test::data_file("data/formats/nav/KMS300DNK_R_20221591000_01H_MN.rnx.gz")).store);
  Reporter quiet;
  PositioningSettings settings{.mode = Mode::spp, .kinematic = true};
  const SolutionRow without = solve_positions(file, {}, products, settings, quiet).rows.back();
  settings.systems.insert(System::sbas);
  const SolutionRow with = solve_positions(file, {}, products, settings, quiet).rows.back();
  EXPECT_LT(norm(with.position - without.position), 0.01);
  EXPECT_NEAR(with.covariance.value().m2[0][0] / without.covariance.value().m2[0][0], 1, 0.02);
}

/// No observations come with the modern messages. But a satellite's delays last for years, so those of 2023 are
/// lent to the orbits of 2022.
TEST(RealSignals, TheModernMessagesDelaysLowerTheResiduals) {
  SKIP_WITHOUT_DATA();
  const Station station("data/formats/crinex/KMS300DNK_R_20221591000_01H_30S_MO.crx.gz",
                        "data/formats/nav/KMS300DNK_R_20221591000_01H_MN.rnx.gz", 1);
  const BroadcastStore later =
      read_rinex_navigation(test::data_file("data/formats/nav/BRD400DLR_S_20230710000_01D_MN.rnx.gz")).store;
  BroadcastStore modern = station.broadcast;
  for (const SatelliteId satellite : station.broadcast.satellites()) {
    const auto told = later.ephemerides(satellite);
    const auto lender =
        std::ranges::find_if(told, [](const Ephemeris& e) { return e.delays.isc_l5q_s || e.delays.tgd_b2ap_s; });
    if (lender == told.end()) continue;
    for (Ephemeris e : station.broadcast.ephemerides(satellite)) {
      e.kind = lender->kind;
      e.delays = lender->delays;
      modern.add(e);
    }
  }
  const BroadcastStore bare = without_group_delays(station.broadcast);
  for (const char* signals : {"C1P", "C5P", "G5Q E5Q"}) {
    EXPECT_LT(station.score(signals, modern).residual_m, 0.7 * station.score(signals, bare).residual_m) << signals;
  }
}

/// It is too coarse to show in a station's residuals, but its sign must be that of the published biases.
TEST(RealSignals, GlonassDelayOnL2GoesWithThePublishedBiases) {
  SKIP_WITHOUT_DATA();
  const BroadcastStore store =
      read_rinex_navigation(test::data_file("data/formats/nav/BRD400DLR_S_20230710000_01D_MN.rnx.gz")).store;
  std::istringstream lines(
      read_text_file(test::data_file("data/formats/bias/CAS0MGXRAP_20193350000_01D_01D_DCB.BSX.gz")));
  std::vector<double> left_m;
  std::vector<double> left_by_the_opposite_m;
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with(" DSB  R") || line.substr(15, 18) != "          C1C  C2C") continue;
    const SatelliteId satellite = parse_satellite(line.substr(11, 3)).value();
    const double published_m = -1e-9 * c * std::stod(line.substr(70, 21));
    const GroupDelay delay =
        broadcast_group_delay(store, satellite, {'2', 'C'}, store.glonass().at(satellite).back().toe);
    left_m.push_back(published_m - delay.delay_m);
    left_by_the_opposite_m.push_back(published_m + delay.delay_m);
  }
  ASSERT_GE(left_m.size(), 20U);
  EXPECT_LT(robust_sigma(left_m), 0.7 * robust_sigma(left_by_the_opposite_m));
}

TEST(RealSignals, BeidousIonosphereBeatsTheNightsFloor) {
  SKIP_WITHOUT_DATA();
  const Station station("data/formats/crinex/KMS300DNK_R_20221591000_01H_30S_MO.crx.gz",
                        "data/formats/nav/KMS300DNK_R_20221591000_01H_MN.rnx.gz", 1);
  BroadcastStore beidou;
  for (const SatelliteId satellite : station.broadcast.satellites()) {
    for (const Ephemeris& e : station.broadcast.ephemerides(satellite)) beidou.add(e);
  }
  const double by_the_floor_m = station.score("C2I", beidou).error_m;
  beidou.add(SystemParameters{.beidou_klobuchar = station.broadcast.parameters().beidou_klobuchar});
  EXPECT_LT(station.score("C2I", beidou).error_m, by_the_floor_m);
}

}  // namespace
}  // namespace perigee::nav
