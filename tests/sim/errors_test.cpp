#include <gmock/gmock.h>

#include "nav/frames/earth.hpp"
#include "nav/models/higher_order_ionosphere.hpp"
#include "sim/observations/observer.hpp"
#include "tests/sim/world.hpp"

namespace perigee::sim {
namespace {

constexpr double c = speed_of_light_mps;
constexpr double degree = radians_per_degree;

/// Over many clocks and times, since one clock holds few long intervals.
double allan_deviation(const Stability& stability, double tau_s) {
  constexpr int clocks = 200;
  constexpr int times = 50;
  double sum = 0;
  for (int seed = 0; seed < clocks; ++seed) {
    const ClockNoise clock(Random(seed), stability, 1.0 / 16, seconds_per_week);
    for (int i = 0; i < times; ++i) {
      const double t = 4.1 * i * tau_s;
      sum +=
          std::pow((clock.offset_s(t + 2 * tau_s) - 2 * clock.offset_s(t + tau_s) + clock.offset_s(t)) / tau_s, 2) / 2;
    }
  }
  return std::sqrt(sum / (clocks * times));
}

TEST(ClockNoise, AllanDeviationsMatchTheory) {
  std::vector<Stability> all{{1e-12, 0, 0}, {0, 1e-12, 0}, {0, 0, 1e-12}};
  for (const std::string type : {"tcxo", "ocxo", "uso", "rubidium", "maser"})
    all.push_back(scenario_with(in_delft + "[receiver.oscillator]\ntype = '" + type + "'").oscillator.stability);
  double worst = 0;
  for (const Stability& s : all) {
    for (const double tau_s : {1, 10, 100, 1000, 10'000}) {
      const double theory =
          std::sqrt(s.white * s.white / tau_s + s.flicker * s.flicker + s.random_walk * s.random_walk * tau_s);
      const double ratio = allan_deviation(s, tau_s) / theory;
      EXPECT_NEAR(ratio, 1, 0.05) << s.white << ' ' << s.flicker << ' ' << s.random_walk << " at " << tau_s;
      worst = std::max(worst, std::abs(ratio - 1));
    }
  }
  RecordProperty("worst_percent", std::to_string(100 * worst));
}

TEST(ClockNoise, SteeringHoldsAClockThatWouldRunOff) {
  const auto worst_s = [](const std::string& keys) {
    const Truth truth = truth_of(scenario_with(in_delft + "[receiver.oscillator]\ntype = 'tcxo'\n" + keys));
    EXPECT_EQ(truth.clock_offset_s(truth.scenario().start), 0);
    double largest_s = 0;
    for (int i = 0; i < 360; ++i)
      largest_s = std::max(largest_s, std::abs(truth.clock_offset_s(truth.scenario().start + Seconds{10 * i})));
    return largest_s;
  };
  EXPECT_GT(worst_s(""), 500e-9);
  EXPECT_LT(worst_s("steered = true"), 10e-9);
}

TEST(Ionosphere, TheQuadratureFollowsAFineSumAlongTheRay) {
  const GpsTime time = GpsTime::from_calendar({2024, 3, 1, 12});
  const Ionosphere ionosphere(Random(1), 40, time, true);
  const nav::MagneticField field(time);
  const nav::Position<nav::Itrf> sun{1.5e11, 0, 0};
  for (const auto& [height_m, elevation_deg] :
       {std::pair{0.0, 90.0}, {0, 30}, {0, 5}, {450e3, 60}, {450e3, 0}, {800e3, -20}}) {
    const nav::Geodetic site{35 * degree, 30 * degree, height_m};
    const nav::LocalFrame axes(site);
    const auto way = std::sin(elevation_deg * degree) * axes.up - std::cos(elevation_deg * degree) * axes.north;
    Plasma sum;
    constexpr double step_m = 5e3;
    for (int i = 0; i < 4000; ++i) {
      const auto point = nav::to_position(site) + nav::in_unit<nav::Metres>((i + 0.5) * step_m * way);
      const double density = ionosphere.density(point, Ionosphere::afternoon_direction(sun));
      sum = {sum.content + density * step_m, sum.along_field - density * dot(field.at(point), way) * step_m,
             sum.squared + density * density * step_m};
    }
    // The waves add up to 6 %.
    const Plasma plasma =
        ionosphere.along(nav::to_position(site), {.time = time, .range_m = 20'000e3, .line_of_sight = way}, sun);
    EXPECT_NEAR(plasma.content / sum.content, 1, 0.08) << height_m << ' ' << elevation_deg;
    EXPECT_NEAR(plasma.squared / sum.squared, 1, 0.16) << height_m << ' ' << elevation_deg;
    EXPECT_NEAR(plasma.along_field, sum.along_field, 4e-6 * sum.content) << height_m << ' ' << elevation_deg;
    if (elevation_deg == 90) {
      EXPECT_NEAR(sum.content / 1e16, 30, 10);
    }
  }
}

TEST(Ionosphere, TheSecondOrderGoesWithTheGyrofrequency) {
  // The second order is the first times twice the electrons' gyrofrequency, 28 GHz a tesla, over the carrier.
  const nav::Delay delay = Plasma{.along_field = 3e18 * 3e-5, .squared = 1}.higher_orders(l1_carrier_hz);
  const double second_m = 2 * 40.309 * 2.7992e10 * 3e-5 * 3e18 / std::pow(l1_carrier_hz, 3);
  EXPECT_NEAR(delay.code_m, second_m, 0.01 * second_m);
  EXPECT_NEAR(delay.phase_m, -second_m / 2, 0.01 * second_m);
}

TEST(Truth, ARealisticArrivalIsSmoothAndTheSameInAnyOrder) {
  Scenario scenario = scenario_with(in_low_orbit + "[receiver.attitude]\nforward = 'sun'");
  scenario.duration_s = 7200;
  const Truth truth = truth_of(scenario);
  const GpsTime late = scenario.end() - Seconds{0.3};
  const Transmission last = truth.in_view(late).at(0);
  const double late_cycles = truth.arrival(last, late).phase_cycles;

  const Truth other = truth_of(scenario);
  int checked = 0;
  // Legs of the orbit and steps of the wind-up end at these times.
  for (GpsTime time = scenario.start; time < scenario.end(); time = time + Seconds{150}) {
    for (const Transmission link : other.in_view(time)) {
      const auto at = [&](double later_s) { return other.arrival(link, time + Seconds{later_s}).phase_cycles; };
      EXPECT_NEAR(at(0.015) - 3 * at(0.005) + 3 * at(-0.005) - at(-0.015), 0, 1e-3);
      EXPECT_EQ(truth.arrival(link, time).phase_cycles, at(0));
      ++checked;
    }
  }
  EXPECT_GT(checked, 700);
  EXPECT_EQ(other.arrival(last, late).phase_cycles, late_cycles);
}

TEST(Truth, AQuarterTurnOfTheSpacecraftWindsThePhaseByAQuarterCycle) {
  const auto cycles = [](int yaw_deg) {
    const Truth truth = truth_of(scenario_with(
        in_low_orbit + "[errors]\npreset = 'none'\n[receiver.attitude]\nyaw_deg = " + std::to_string(yaw_deg)));
    return truth.arrival(truth.in_view(truth.scenario().start).at(0), truth.scenario().start).phase_cycles;
  };
  EXPECT_NEAR(std::abs(std::remainder(cycles(90) - cycles(0), 1)), 0.25, 1e-6);
}

TEST(Truth, TheLinkBudgetIsFriissAndReachesBeyondTheConstellation) {
  const Truth truth = truth_of(scenario_with(
      in_delft + "[receiver.antenna]\ngain_dbi = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0]\nnoise_temperature_k = 290"));
  for (const Transmission link : truth.in_view(truth.scenario().start)) {
    if (link.signal != SignalId::gps_l1ca) continue;
    // IS-GPS-200 bounds the power at -158.5 and -153 dBW. The noise is -204 dBW/Hz, and the receiver loses 2 dB.
    EXPECT_THAT(truth.arrival(link, truth.scenario().start).cn0_dbhz,
                testing::AllOf(testing::Gt(43.5), testing::Lt(49)));
  }
  const Truth high =
      truth_of(scenario_with("[receiver.orbit]\nheight_m = 35786e3\ninclination_deg = 0\nforces = "
                             "'two-body'\n[receiver.attitude]\nroll_deg = 180"));
  double best_dbhz = 0;
  for (const Transmission link : high.in_view(high.scenario().start))
    best_dbhz = std::max(best_dbhz, high.arrival(link, high.scenario().start).cn0_dbhz);
  EXPECT_THAT(best_dbhz, testing::AllOf(testing::Gt(22), testing::Lt(44)));
}

/// Calls `each` with every observation less the truth: code in metres, phase in cycles, and Doppler.
template <class Each>
std::vector<Event> observe(const Scenario& scenario, const Each& each) {
  const Truth truth = truth_of(scenario);
  Observer observer(truth);
  std::vector<Event> events;
  std::map<std::pair<SatelliteId, char>, std::int64_t> ambiguities;
  for (GpsTime reading = scenario.start; reading < scenario.end();
       reading = reading + Seconds{scenario.observations->interval_s}) {
    const SimulatedEpoch epoch = observer.observe(reading);
    for (const Event& event : epoch.events) ambiguities[{event.satellite, event.code.band}] = event.ambiguity_cycles;
    events.insert(events.end(), epoch.events.begin(), epoch.events.end());
    const double clock_s = truth.clock_offset_s(reading - Seconds{truth.clock_offset_s(reading)});
    const GpsTime time = reading - Seconds{clock_s};
    for (Observation o : epoch.observed.observations) {
      const Transmission link{o.code.band == '1' ? SignalId::gps_l1ca : SignalId::gps_l2c, o.satellite};
      const Arrival arrival = truth.arrival(link, time);
      *o.pseudorange_m -= arrival.pseudorange_m + c * clock_s;
      *o.phase_cycles -= arrival.phase_cycles + o.carrier_hz * clock_s +
                         static_cast<double>(ambiguities.at({o.satellite, o.code.band}));
      const double offset = scenario.oscillator_offset_ppm * 1e-6;
      *o.doppler_hz -= (truth.doppler_hz(link, time) - o.carrier_hz * offset) / (1 + offset);
      each(o, epoch);
    }
  }
  return events;
}

TEST(Observer, WithoutErrorsItMeasuresTheTruthByItsOwnClock) {
  Scenario scenario =
      scenario_with("channels = 6\n" + in_low_orbit +
                    "[errors]\npreset = 'none'\nwind_up = false\n[receiver.oscillator]\noffset_ppm = -2");
  scenario.duration_s = 1500;
  const auto events = observe(scenario, [](const Observation& error, const SimulatedEpoch& epoch) {
    EXPECT_NEAR(*error.pseudorange_m, 0, 1e-4);
    EXPECT_NEAR(*error.phase_cycles, 0, 1e-3);
    EXPECT_NEAR(*error.doppler_hz, 0, 0.02);
    EXPECT_EQ(epoch.observed.observations.size(), 12);
  });
  EXPECT_GT(events.size(), 12);
  EXPECT_THAT(events, testing::Each(testing::Field(&Event::kind, Event::Kind::lock)));
}

TEST(Observer, NoiseIsThatOfTheLoopsAtTheCN0) {
  std::array<double, 3> sums{};
  observe(
      scenario_with(in_delft + "[errors]\npreset = 'basic'\n[constellation]\ncn0_dbhz = 40"),
      [&](const Observation& error, const SimulatedEpoch&) {
        if (error.code.band == '1')
          sums = {sums[0] + 1, sums[1] + std::pow(*error.pseudorange_m, 2), sums[2] + std::pow(*error.phase_cycles, 2)};
      });
  // A chip of 293 m with a spacing of 0.05115 chip and 0.5 Hz, and a phase loop of 10 Hz.
  EXPECT_NEAR(std::sqrt(sums[1] / sums[0]), 293.05 * std::sqrt(0.5 * 0.05115 / 2e4), 0.015);
  EXPECT_NEAR(std::sqrt(sums[2] / sums[0]), std::sqrt(10 / 1e4) / two_pi, 2e-4);
}

TEST(Observer, TheEventsExplainEveryFault) {
  using enum Event::Kind;
  const auto events = observe(
      scenario_with(in_delft + "[errors]\npreset = 'basic'\nnoise = false\nslips = 20\noutliers = 20\ngaps = 20"),
      [](const Observation& error, const SimulatedEpoch& epoch) {
        std::map<Event::Kind, double> sizes;
        for (const Event& event : epoch.events) {
          if (event.satellite == error.satellite && event.code == error.code) sizes[event.kind] = event.size;
        }
        EXPECT_EQ(error.lock_lost, sizes.contains(lock) || sizes.contains(slip));
        EXPECT_NEAR(*error.pseudorange_m, sizes[code_outlier], 1e-4);
        EXPECT_NEAR(*error.phase_cycles, sizes[phase_outlier], 1e-3);
      });
  for (const Event::Kind kind : {slip, unflagged_slip, code_outlier, phase_outlier})
    EXPECT_GT(std::ranges::count(events, kind, &Event::kind), 5);
  EXPECT_GT(std::ranges::count(events, lock, &Event::kind), 50);
}

}  // namespace
}  // namespace perigee::sim
