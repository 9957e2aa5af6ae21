#include <gmock/gmock.h>

#include "tests/system/program.hpp"

namespace perigee::test {
namespace {

using testing::HasSubstr;

constexpr const char* two_bands = R"(version = 1
start_gps = 2024-03-01T12:00:00
duration_s = 0.3
signals = ["gps-l1ca", "glo-l2of"]
receiver.site = {latitude_deg = 52, longitude_deg = 4.4}
[[samples]]
rate_hz = 2.5e6
center_hz = 1575.42e6
format = "ci2"
bandwidth_hz = 2.2e6
[[samples]]
rate_hz = 7e6
center_hz = 1246e6
)";

TEST(SimulatedBands, APipeAndACollectionHoldTheSameSamples) {
  const ScratchFolder folder;
  folder.write("s.toml", two_bands);
  const std::string flags = " --signals gps-l1ca,glo-l2of";
  const Outcome files =
      run(folder, "perigee simulate s.toml -o a >&2 && perigee acquire a/samples.sigmf-collection" + flags);
  ASSERT_EQ(files.status, 0) << files.err;
  EXPECT_THAT(files.out, testing::AllOf(HasSubstr("gps-l1ca"), HasSubstr("glo-l2of")));
  EXPECT_EQ(run(folder, "grep -q $(sha512sum a/samples-2.sigmf-meta | cut -c-128) a/samples.sigmf-collection").status,
            0);

  const Outcome piped = run(folder, "perigee simulate s.toml -o a --pipe | perigee acquire -" + flags);
  EXPECT_EQ(piped.out, files.out) << piped.err;
  EXPECT_THAT(run(folder, "ls a").out, testing::AllOf(HasSubstr("truth.csv"), testing::Not(HasSubstr("sigmf"))));
}

TEST(SimulatedBands, APipeThatClosesIsAnErrorWithAMessage) {
  const ScratchFolder folder;
  folder.write("s.toml", two_bands);
  EXPECT_THAT(run(folder, "(perigee simulate s.toml -o a --pipe | true)").err, HasSubstr("takes no more samples"));
}

}  // namespace
}  // namespace perigee::test
