// The simulator against the sky: GRACE-A's day, simulated along JPL's orbit with CODE's products.

#include <gmock/gmock.h>

#include "core/statistics.hpp"
#include "nav/formats/rinex_observations.hpp"
#include "sim/observations/observer.hpp"
#include "tests/sim/world.hpp"
#include "tests/support/files.hpp"

namespace perigee::sim {
namespace {

struct Phase {
  double ionosphere_free_m;
  bool lock_lost;
};

std::map<SatelliteId, Phase> phases_of(const ObservationEpoch& epoch) {
  std::map<SatelliteId, std::map<char, Observation>> bands;
  for (const Observation& o : epoch.observations) {
    if (o.phase_cycles) bands[o.satellite][o.code.band] = o;
  }
  std::map<SatelliteId, Phase> phases;
  for (const auto& [satellite, both] : bands) {
    if (both.size() < 2) continue;
    const Observation& a = both.at('1');
    const Observation& b = both.at('2');
    phases[satellite] = {speed_of_light_mps * (a.carrier_hz * *a.phase_cycles - b.carrier_hz * *b.phase_cycles) /
                             (a.carrier_hz * a.carrier_hz - b.carrier_hz * b.carrier_hz),
                         a.lock_lost || b.lock_lost};
  }
  return phases;
}

/// Real less simulated phases, each of an epoch and a pass.
class Differences {
 public:
  /// A pass ends at a gap or a flag, and where it jumps by more than a slip's least, 10 cm, against the others.
  void add(const ObservationEpoch& real, const ObservationEpoch& simulated) {
    const auto ours = phases_of(simulated);
    std::map<SatelliteId, double> now_m;
    std::vector<double> steps_m;
    for (const auto& [satellite, phase] : phases_of(real)) {
      if (!ours.contains(satellite)) continue;
      now_m[satellite] = phase.ionosphere_free_m - ours.at(satellite).ionosphere_free_m;
      if (phase.lock_lost || ours.at(satellite).lock_lost) open_.erase(satellite);
      if (open_.contains(satellite)) steps_m.push_back(now_m[satellite] - open_[satellite].last_m);
    }
    const double step_m = steps_m.empty() ? 0 : median(steps_m);
    clock_m_ += step_m;
    std::map<SatelliteId, Pass> next;
    for (const auto& [satellite, value_m] : now_m) {
      const bool goes_on = open_.contains(satellite) && std::abs(value_m - open_[satellite].last_m - step_m) < 0.1;
      unflagged_jumps += open_.contains(satellite) && !goes_on ? 1 : 0;
      Pass& pass = next[satellite] = goes_on ? open_[satellite] : Pass{passes++, value_m - clock_m_};
      pass.last_m = value_m;
      rows.push_back({epochs, pass.index, value_m - clock_m_ - pass.first_m});
    }
    open_ = std::move(next);
    ++epochs;
  }

  /// Takes out a clock for each epoch and a constant for each pass, by turns.
  [[nodiscard]] double rms_m() {
    for (int round = 0; round < 100; ++round) {
      remove_means(&Row::epoch, epochs);
      remove_means(&Row::pass, passes);
    }
    double sum_m2 = 0;
    for (const Row& row : rows) sum_m2 += row.value_m * row.value_m;
    return std::sqrt(sum_m2 / static_cast<double>(rows.size()));
  }

  struct Row {
    int epoch;
    int pass;
    double value_m;
  };
  std::vector<Row> rows;
  int epochs = 0;
  int passes = 0;
  int unflagged_jumps = 0;

 private:
  struct Pass {
    int index;
    double first_m;
    double last_m;
  };

  void remove_means(int Row::*group, int groups) {
    std::vector<double> sums_m(groups);
    std::vector<int> counts(groups);
    for (const Row& row : rows) {
      sums_m[row.*group] += row.value_m;
      ++counts[row.*group];
    }
    for (Row& row : rows) row.value_m -= sums_m[row.*group] / counts[row.*group];
  }

  std::map<SatelliteId, Pass> open_;
  double clock_m_ = 0;
};

TEST(Grace, SimulatedPhasesMatchTheRealOnes) {
  SKIP_WITHOUT_DATA();
  const std::filesystem::path day = test::data_file("data/leo/grace-a-2007-080");
  const Truth truth = truth_of(parse_scenario(R"(
    version = 1
    start_gps = 2007-03-21T00:00:00
    duration_s = 85500
    signals = ["gps-l1ca", "gps-l2c"]
    receiver = { spacecraft = "grace-a", elevation_mask_deg = -10, trajectory.file = "GRAA_07_080.sp3.gz" }
    constellation.product_files = ["cod14193.sp3.gz", "cod14193.clk.gz", "igs05_1402.atx.gz"]
    errors.preset = "none"
    [observations])",
                                              day / "a.toml"));
  Observer observer(truth);
  Differences differences;
  for (const ObservationEpoch& real : nav::read_rinex_observations(day / "graa0800.07o.gz").epochs) {
    if (real.time < truth.scenario().end()) differences.add(real, observer.observe(real.time).observed);
  }
  EXPECT_GT(differences.rows.size(), 68'000);
  // The real receiver slips without a flag some 600 times, as satellites rise and set. More would be our doing.
  EXPECT_LT(differences.unflagged_jumps, 700);
  const double rms_m = differences.rms_m();
  EXPECT_LT(rms_m, 0.015);
  RecordProperty("figures", std::to_string(rms_m) + " m, " + std::to_string(differences.rows.size()) + " phases, " +
                                std::to_string(differences.passes) + " passes, " +
                                std::to_string(differences.unflagged_jumps) + " from jumps");
}

}  // namespace
}  // namespace perigee::sim
