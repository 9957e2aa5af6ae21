// What keeps a report small however long the run.

#include "apps/report/thinning.hpp"

#include <gmock/gmock.h>

#include <random>

#include "apps/report/reception_log.hpp"
#include "tests/support/files.hpp"

namespace perigee::apps::report {
namespace {

bool holds(const std::vector<Point>& points, double x, double y) {
  return std::ranges::any_of(points, [&](const Point& point) { return point.x == x && point.y == y; });
}

TEST(Thinning, ALongTraceKeepsItsOutliersAndItsGap) {
  Trace trace(1);
  for (int second = 0; second < 1'000'000; ++second) {
    if (second < 500'000 || second > 500'010)
      trace.add(second, second == 1234 ? 9 : second == 777'777 ? -9 : std::sin(second));
  }
  const std::vector<Point> points = trace.points();
  EXPECT_THAT(points.size(), testing::AllOf(testing::Le(Trace::max_points), testing::Gt(Trace::max_points / 4)));
  EXPECT_TRUE(std::ranges::is_sorted(points, {}, &Point::x));
  EXPECT_TRUE(holds(points, 1234, 9));
  EXPECT_TRUE(holds(points, 777'777, -9));
  const auto is_break = [](const Point& point) { return std::isnan(point.y); };
  ASSERT_EQ(std::ranges::count_if(points, is_break), 1);
  EXPECT_EQ(std::ranges::find_if(points, is_break)->x, 500'000);
}

TEST(Thinning, ACloudKeepsItsOutliersAndItsCore) {
  std::mt19937 random(1);
  std::normal_distribution<double> noise(0, 0.01);
  Cloud cloud;
  cloud.add({1e5, 0});
  for (int i = 0; i < 200'000; ++i) cloud.add(i == 100'000 ? Point{0.2, -0.1} : Point{noise(random), noise(random)});
  const std::vector<Point> points = cloud.points();
  EXPECT_THAT(points.size(), testing::AllOf(testing::Le(Cloud::max_points), testing::Gt(Cloud::max_points / 8)));
  EXPECT_TRUE(holds(points, 1e5, 0));
  EXPECT_TRUE(holds(points, 0.2, -0.1));
}

TEST(Thinning, BinsWidenWithoutLosingAValue) {
  Bins bins(1);
  for (int second = 0; second < 100'000; ++second) bins.add(second, second == 54'321 ? 7 : 1);
  EXPECT_LE(bins.tallies().size(), Bins::max_count);
  EXPECT_EQ(bins.all().sum, 100'006);
  const Point highest = std::ranges::max(bins.points(&Tally::high), {}, &Point::y);
  EXPECT_EQ(highest.y, 7);
  EXPECT_NEAR(highest.x, 54'321, bins.width() / 2);
}

class Silence final : public sdr::SampleSource {
 public:
  [[nodiscard]] const sdr::StreamInfo& info() const override { return info_; }
  std::size_t read(std::span<std::complex<float>> samples) override {
    std::ranges::fill(samples, 0);
    return samples.size();
  }

 private:
  sdr::StreamInfo info_{.name = "silence", .rate_hz = 2.048e6, .center_hz = l1_carrier_hz};
};

TEST(Thinning, ADayOfAReceiverWithManySignalsStaysUnderFiveMegabytes) {
  sdr::SampleSources sources;
  sources.push_back(std::make_unique<Silence>());
  Reporter quiet;
  const sdr::FrontEnd front_end(sources, {}, quiet);
  const nav::BroadcastStore orbits;
  const std::optional<nav::PointSolution> no_point;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> chance;

  // Each of 320 signals is there throughout, and no two values are alike. That is worse than any sky.
  ReceptionLog log({}, Seconds{1});
  for (int second = 0; second < seconds_per_day; ++second) {
    const GpsTime time = GpsTime::from_week(2300, second);
    nav::SolutionRow row{time, {6378137 + chance(random), chance(random), chance(random)}};
    row.status = static_cast<nav::SolutionStatus>(second % 3);
    row.satellites = row.fixed_ambiguities = second % 30;
    row.pdop = chance(random);
    row.set_sigmas({chance(random), chance(random), chance(random)});
    log.take({ObservationEpoch{time}, no_point, row, orbits});
    if (second % 100 != 0) continue;
    sdr::ReceiverStatus status{.elapsed_s = static_cast<double>(second), .time = time};
    for (int i = 0; i < 320; ++i) {
      status.channels.push_back({.signal = static_cast<SignalId>(i / 32),
                                 .prn = 1 + i % 32,
                                 .satellite = SatelliteId{static_cast<System>(i / 80), 1 + i % 32},
                                 .cn0_dbhz = 30 + 20 * chance(random),
                                 .phase_locked = true,
                                 .azimuth_rad = 6 * chance(random),
                                 .elevation_rad = chance(random),
                                 .prompts = {{5, static_cast<float>(chance(random))}}});
    }
    log.take(front_end, status);
  }
  const test::ScratchFolder folder;
  write(folder / "", {.sections = {log.positions(), log.signals(true)}});
  EXPECT_THAT(file_size(folder / file_name), testing::AllOf(testing::Gt(1'000'000), testing::Lt(5'000'000)));
}

}  // namespace
}  // namespace perigee::apps::report
