#include "sim/scenario/scenario.hpp"

#include <gmock/gmock.h>

#include "core/error.hpp"
#include "tests/support/files.hpp"

namespace perigee::sim {
namespace {

using testing::HasSubstr;

const std::string shortest = R"(version = 1
start_gps = 2024-03-01T12:00:00.5
duration_s = 2
signals = ["gps-l1ca"]
[receiver.site]
latitude_deg = 52
longitude_deg = -4.5
[samples]
rate_hz = "4 MHz"
)";

std::string replaced(std::string text, const std::string& old_text, const std::string& new_text) {
  return text.replace(text.find(old_text), old_text.size(), new_text);
}

TEST(Scenario, TheShortestFileGetsTheDefaults) {
  const Scenario scenario = parse_scenario(shortest, "a.toml");
  EXPECT_EQ(scenario.start, GpsTime::from_calendar({2024, 3, 1, 12, 0, 0.5}));
  EXPECT_DOUBLE_EQ(std::get<Site>(scenario.receiver).start.longitude_rad, -pi / 40);
  EXPECT_EQ(scenario.bands[0].rate_hz, 4e6);
  EXPECT_EQ(scenario.bands[0].center_hz, l1_carrier_hz);
  EXPECT_EQ(to_string(scenario.bands[0].format), "ci8");
  EXPECT_TRUE(scenario.ionosphere && scenario.troposphere && scenario.bands[0].noise);
}

TEST(Scenario, EveryKeyReachesItsField) {
  const test::ScratchFolder folder;
  folder.write("orbits.rnx", "");
  const Scenario scenario = read_scenario(folder.write("a.toml", R"(
    version = 1
    start_gps = 2024-03-01T12:00:00
    duration_s = 2.5
    seed = 7
    signals = ["gal-e1", "gps-l1ca"]
    [receiver]
    elevation_mask_deg = -18
    oscillator.offset_ppm = -3
    [receiver.orbit]
    height_m = 500e3
    eccentricity = 0.01
    inclination_deg = 90
    node_longitude_deg = 45
    argument_of_perigee_deg = 30
    mean_anomaly_deg = 60
    [constellation]
    navigation_file = "orbits.rnx"
    satellites = ["G07", "E11"]
    cn0_dbhz = 38
    [atmosphere]
    ionosphere = "none"
    troposphere = "none"
    [samples]
    rate_hz = 12e6
    center_hz = 1572.42e6
    format = "ri2"
    noise = false)"));
  const auto& orbit = std::get<Orbit>(scenario.receiver);
  const std::vector numbers{
      scenario.duration_s, scenario.elevation_mask_rad, scenario.oscillator_offset_ppm, scenario.cn0_dbhz,
      orbit.height_m,      orbit.eccentricity,          orbit.inclination_rad,          orbit.node_longitude_rad,
      orbit.perigee_rad,   orbit.mean_anomaly_rad,      scenario.bands[0].rate_hz,      scenario.bands[0].center_hz};
  const std::vector<double> expected{2.5,    -pi / 10, -3,     38,     500e3, 0.01,
                                     pi / 2, pi / 4,   pi / 6, pi / 3, 12e6,  1572.42e6};
  EXPECT_THAT(numbers, testing::Pointwise(testing::DoubleEq(), expected));
  EXPECT_EQ(scenario.seed, 7);
  EXPECT_EQ(scenario.signals, (std::vector{SignalId::gal_e1, SignalId::gps_l1ca}));
  EXPECT_EQ(scenario.navigation_file, folder / "orbits.rnx");
  EXPECT_EQ(scenario.satellites, (std::vector<SatelliteId>{{System::gps, 7}, {System::galileo, 11}}));
  EXPECT_EQ(to_string(scenario.bands[0].format), "ri2");
  EXPECT_FALSE(scenario.ionosphere || scenario.troposphere || scenario.bands[0].noise);
}

TEST(Scenario, SamplesAloneMayRunFarOffTheClock) {
  const std::string text = replaced(shortest, "duration_s = 2", "duration_s = 7200");
  EXPECT_EQ(parse_scenario(text + "[receiver.oscillator]\noffset_ppm = -200", "a.toml").oscillator_offset_ppm, -200);
}

TEST(Scenario, EveryExampleOpens) {
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator(PERIGEE_SCENARIOS)) {
    EXPECT_GT(read_scenario(file.path()).duration_s, 0) << file;
    ++count;
  }
  EXPECT_GT(count, 0);
}

TEST(Scenario, AMistakeNamesTheKeyTheLineAndTheCure) {
  const std::string site = "[receiver.site]\nlatitude_deg = 52\nlongitude_deg = -4.5\n";
  const std::vector<std::array<std::string, 3>> cases{
      {"latitude_deg", "latitude", "a.toml:6: receiver.site.latitude is not a known key; did you mean latitude_deg?"},
      {"[samples]", "height_km = 1\n[samples]",
       ":8: receiver.site.height_km is not a known key; did you mean height_m?"},
      {"[samples]", "[sampels]", ":8: sampels is not a known key; did you mean samples?"},
      {"latitude_deg = 52\n", "", ":5: receiver.site.latitude_deg is missing"},
      {"= 52", "= 152", ":6: receiver.site.latitude_deg is 152; keep it from -90 to 90"},
      {"= 52", "= nan", ":6: receiver.site.latitude_deg is nan"},
      {"= 52", "= \"52\"", ":6: receiver.site.latitude_deg has the wrong kind of value; give a number"},
      {"= 52", "= 52,5", ":6: this is not valid TOML"},
      {"= 52", "= 52\nvelocity_enu_mps = [1, 2]", ":7: receiver.site.velocity_enu_mps has 2 numbers; give 3"},
      {"version = 1", "version = 2\nnovelty = 1", ":1: version is not 1"},
      {"version = 1", "", "a.toml: version is missing"},
      {"00.5", "00Z", ":2: start_gps has a time zone"},
      {"gps-l1ca", "gps-l1", ":4: signals is wrong: there is no signal 'gps-l1'; choose from gps-l1ca"},
      {site, "", "add [receiver.site] or [receiver.orbit]"},
      {site, "[receiver.orbit]\nheight_m = 4e5\ninclination_deg = 0\neccentricity = 0.1\n",
       ":8: receiver.orbit.eccentricity"},
      {"[samples]", "[constellation]\nsatellites = [\"E01\"]\n[samples]", ":9: constellation.satellites holds E01"},
      {"[samples]", "[constellation]\nnavigation_file = \"x\"\n[samples]", ":9: constellation.navigation_file means x"},
      {"[samples]", "[[echoes]]\nsatellites = ['E01']\ndelay_m = 9\ngain_db = -6\n[samples]",
       ":9: echoes.satellites holds E01, which sends none"},
      {"[samples]", "[atmosphere]\nionosphere = true\n[samples]", R"(give "chapman" or "klobuchar" or "none")"},
      {"[samples]", "[samples]\nformat = \"cs16\"", ":9: samples.format is \"cs16\"; did you mean ci16_le?"},
      {"[samples]", "[samples]\nformat = \"ri8\"", "would overlap its mirror image; set center_hz"},
      {"[samples]", "[samples]\ncenter_hz = 1570e6", ":9: samples.center_hz does not suit the signals"}};
  for (const auto& mistake : cases) {
    EXPECT_THAT([&] { (void)parse_scenario(replaced(shortest, mistake[0], mistake[1]), "a.toml"); },
                testing::ThrowsMessage<UsageError>(HasSubstr(mistake[2])));
  }
}

}  // namespace
}  // namespace perigee::sim
