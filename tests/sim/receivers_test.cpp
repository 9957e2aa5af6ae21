#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/error.hpp"
#include "nav/frames/earth.hpp"
#include "nav/spacecraft/spacecraft.hpp"
#include "tests/sim/world.hpp"
#include "tests/support/files.hpp"

namespace perigee::sim {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr double degree = radians_per_degree;

double distance_m(const Truth& one, const Truth& other, double elapsed_s) {
  const GpsTime time = one.scenario().start + Seconds{elapsed_s};
  return norm(one.receiver(time).position - other.receiver(time).position);
}

TEST(Receivers, AStateVectorGoesTheWayOfItsElements) {
  for (const std::string forces : {"forces = 'two-body'\n", "gravity_degree = 8\n"}) {
    const Truth elements = truth_of(scenario_with(in_low_orbit + "eccentricity = 0.02\n" + forces));
    const auto [p, v] = elements.receiver(elements.scenario().start);
    const Truth state = truth_of(
        scenario_with(fmt::format("[receiver.state]\nposition_m = [{}, {}, {}]\nvelocity_mps = [{}, {}, {}]\n{}", p.x,
                                  p.y, p.z, v.x, v.y, v.z, forces)));
    // The elements' two-body orbit is about the z axis, and the Earth's pole is some ten metres from that.
    EXPECT_LT(distance_m(elements, state, 3000), forces[0] == 'f' ? 30 : 1e-3);
  }
}

TEST(Receivers, ASunSynchronousOrbitFollowsTheSun) {
  Scenario scenario = scenario_with("[receiver.orbit]\nheight_m = 709e3\ninclination_deg = 98.2\ngravity_degree = 4");
  const Truth truth = truth_of(scenario);
  const auto node_rad = [&](GpsTime time) {
    const auto [position, velocity] = truth.receiver(time);
    const auto normal = cross(position, velocity + rotation_velocity(position));
    return std::atan2(normal.x, -normal.y);
  };
  EXPECT_NEAR(node_rad(scenario.start + Seconds{seconds_per_day}), node_rad(scenario.start), 0.02 * degree);
}

TEST(Receivers, ALowOrbitDecaysAndSaysSo) {
  const Truth truth =
      truth_of(scenario_with("[receiver.orbit]\nheight_m = 130e3\ninclination_deg = 0\ngravity_degree = 2"));
  EXPECT_THAT([&] { (void)truth.receiver(truth.scenario().start + Seconds{seconds_per_day}); },
              ThrowsMessage<DataError>(HasSubstr("the orbit has decayed by 2024-03-01T1")));
}

TEST(Receivers, AFormationStaysTogether) {
  const Truth first = truth_of(scenario_with(
      in_low_orbit + "gravity_degree = 2\nmean_anomaly_deg = 45\n[[formation]]\noffset_rac_m = [0, 200e3, 0]"));
  const Truth second = first.of_receiver(1);
  EXPECT_EQ(second.scenario().name, "LEO-2");
  EXPECT_NE(second.clock_offset_s(first.scenario().end()), first.clock_offset_s(first.scenario().end()));
  EXPECT_GT(dot(second.receiver(first.scenario().start).position, first.receiver(first.scenario().start).velocity), 0);
  EXPECT_NEAR(distance_m(first, second, 0), 200e3, 10);
  for (const double elapsed_s : {20e3, 43e3, 86e3}) EXPECT_NEAR(distance_m(first, second, elapsed_s), 200e3, 4e3);
}

TEST(Receivers, ACompanionOnTheGroundStandsAtItsOffset) {
  const Truth rover = truth_of(scenario_with(in_delft + "[[formation]]\nname = 'base'\noffset_enu_m = [30, -40, 2]"));
  const GpsTime end = rover.scenario().end();
  const nav::Enu step_m = nav::LocalFrame({52 * degree, 4.4 * degree, 0})
                              .to_enu(rover.of_receiver(1).receiver(end).position - rover.receiver(end).position);
  EXPECT_THAT((std::array{step_m.east, step_m.north, step_m.up}),
              testing::Pointwise(testing::DoubleNear(1e-6), {30, -40, 2}));
}

TEST(Receivers, AWalkerPatternIsEvenAndStaysSo) {
  const Truth first =
      truth_of(scenario_with("[receiver.orbit]\nheight_m = 600e3\ninclination_deg = 53\ngravity_degree = 2\n"
                             "[walker]\nsatellites = 12\nplanes = 3\nphasing = 1"));
  EXPECT_EQ(first.scenario().receiver_names().at(6), "LEO-07");
  for (const double elapsed_s : {0.0, 86e3})
    EXPECT_NEAR(distance_m(first, first.of_receiver(1), elapsed_s), 6978e3 * std::sqrt(2), 60e3);
  // The second plane's first is 120 degrees round, and a twelfth of a turn ahead.
  const nav::Geodetic below = nav::to_geodetic(first.of_receiver(4).receiver(first.scenario().start).position);
  EXPECT_NEAR(below.longitude_rad, 120 * degree + std::atan(std::cos(53 * degree) * std::tan(30 * degree)), 1e-6);
}

TEST(Receivers, ATrackFileIsFollowedBetweenItsRows) {
  const test::ScratchFolder folder;
  const auto circle = [](double t) {
    return nav::Position<nav::Itrf>{6378e3, 500 * std::cos(t / 25), 500 * std::sin(t / 25)};
  };
  std::string rows = "time_s,x_m,y_m,z_m\n";
  for (int i = 0; i <= 3600; ++i) {
    const double t = i + (i % 3 == 1 ? 0.3 : 0);
    rows += fmt::format("{},{},{},{}\n", t, circle(t).x, circle(t).y, circle(t).z);
  }
  folder.write("car.csv", rows);
  Scenario scenario = scenario_with("[receiver.trajectory]\nfile = 'car.csv'", folder / "a.toml");
  EXPECT_FALSE(scenario.in_orbit());
  const Truth truth = truth_of(scenario);
  for (const double t : {0.4, 100.7, 1234.5, 3599.6}) {
    const ReceiverState state = truth.receiver(scenario.start + Seconds{t});
    EXPECT_LT(norm(state.position - circle(t)), t < 1 || t > 3599 ? 3e-3 : 2e-5) << t;
    EXPECT_NEAR(norm(state.velocity), 20, 0.01) << t;
  }
  scenario.duration_s = 3601;
  EXPECT_THAT([&] { (void)truth_of(scenario); },
              ThrowsMessage<DataError>(HasSubstr("car.csv: the positions cover 2024-03-01T12:00:00 to")));
}

TEST(Receivers, AGapInATrackIsRefusedOnlyInsideTheScenario) {
  const test::ScratchFolder folder;
  std::string rows = "time_s,x_m,y_m,z_m\n";
  for (int t = 0; t <= 3600; t += t == 1000 ? 200 : 10) rows += fmt::format("{},6378e3,{},0\n", t, t);
  folder.write("car.csv", rows);
  Scenario scenario = scenario_with("[receiver.trajectory]\nfile = 'car.csv'", folder / "a.toml");
  EXPECT_THAT(
      [&] { (void)truth_of(scenario); },
      ThrowsMessage<DataError>(HasSubstr("car.csv: the positions have a gap of 200 s from 2024-03-01T12:16:40")));
  scenario.duration_s = 1000;
  EXPECT_NEAR(truth_of(scenario).receiver(scenario.end()).position.y, 1000, 1e-6);
}

TEST(Receivers, ATrackInSpaceGetsANoteUnlessItIsASpacecrafts) {
  struct Notes : Reporter {
    void note(const std::string& message) override { text += message; }
    std::string text;
  };
  const test::ScratchFolder folder;
  folder.write("high.csv", "time_s,x_m,y_m,z_m\n0,6378e3,0,0\n3600,6878e3,1e6,0\n");
  const auto notes_with = [&](const std::string& key) {
    Notes notes;
    const Truth truth(scenario_with("[receiver]\ntrajectory.file = 'high.csv'\n" + key, folder / "a.toml"), notes);
    return notes.text;
  };
  EXPECT_THAT(notes_with(""), HasSubstr("high.csv: the track is above 100 km"));
  EXPECT_THAT(notes_with("mass_kg = 5"), testing::Not(HasSubstr("100 km")));
  EXPECT_THAT([&] { notes_with("trajectory.satellite = 'L01'"); },
              ThrowsMessage<UsageError>(HasSubstr(":8: receiver.trajectory.satellite chooses among")));
}

TEST(Receivers, AWalkerPatternTakesNoAttitudeFile) {
  const test::ScratchFolder folder;
  folder.write("q.csv", "");
  const std::string tables =
      "[receiver]\nattitude_file = 'q.csv'\n" + in_low_orbit + "[walker]\nsatellites = 2\nplanes = 1";
  EXPECT_THAT([&] { (void)scenario_with(tables, folder / "a.toml"); },
              ThrowsMessage<UsageError>(HasSubstr(":7: receiver.attitude_file suits one orbit")));
}

TEST(Scenario, PresetsAndSwitchesSetTheErrors) {
  const Scenario usual = scenario_with(in_low_orbit);
  EXPECT_TRUE(usual.chapman_ionosphere && usual.errors.link_budget && usual.propagation.full_forces &&
              usual.spacecraft);
  EXPECT_EQ(usual.errors.multipath, 1);

  const Scenario chosen =
      scenario_with(in_low_orbit +
                    "[errors]\npreset = 'none'\nmultipath = 2.5\nslips = true\nrelativity = false\nionosphere = true\n"
                    "[constellation]\ncn0_dbhz = 40\n[receiver.oscillator]\ntype = 'tcxo'");
  EXPECT_EQ(
      (std::array{chosen.errors.multipath, chosen.errors.slips, chosen.errors.noise, chosen.errors.receiver_clock}),
      (std::array{2.5, 1.0, 0.0, 0.0}));
  EXPECT_TRUE(chosen.errors.wind_up && chosen.ionosphere && chosen.chapman_ionosphere);
  EXPECT_FALSE(chosen.errors.clock_relativity || chosen.errors.shapiro_delay || chosen.errors.link_budget);

  const Scenario basic =
      scenario_with(in_low_orbit + "[errors]\npreset = 'basic'\n[receiver.oscillator]\ntype = 'tcxo'");
  EXPECT_FALSE(basic.chapman_ionosphere || basic.errors.wind_up || basic.propagation.full_forces || basic.spacecraft);
  EXPECT_EQ(basic.errors.receiver_clock, 1);
}

TEST(Scenario, AMistakeInTheWorldNamesTheKeyTheLineAndTheCure) {
  const std::vector<std::array<std::string, 2>> cases{
      {"interval = 5\n" + in_delft, ":6: observations.interval is not a known key; did you mean interval_s?"},
      {"interval_s = 0.0333\n" + in_delft, ":6: observations.interval_s has more decimals than RINEX"},
      {"channels = 0\n" + in_delft, ":6: observations.channels is 0; keep it from 1 to 999"},
      {in_delft + in_low_orbit, ":9: receiver.orbit contradicts [receiver.site]"},
      {in_delft + "[errors]\nmultipth = false", ":10: errors.multipth is not a known key; did you mean multipath?"},
      {in_delft + "[errors]\npreset = 'off'", R"(:10: errors.preset is "off"; choose from realistic, none, basic)"},
      {in_delft + "[errors]\nwind_up = 2", ":10: errors.wind_up has the wrong kind of value; give true or false"},
      {in_delft + "[errors]\nlink_budget = true\n[constellation]\ncn0_dbhz = 40",
       ":12: constellation.cn0_dbhz contradicts errors.link_budget"},
      {in_delft + "[atmosphere]\nionosphere = 'klobuchar'\nvertical_tec_tecu = 9",
       ":11: atmosphere.vertical_tec_tecu does nothing"},
      {"[receiver]\nmass_kg = 5\n" + in_delft, ":7: receiver.mass_kg is for a spacecraft, not a site"},
      {"[receiver]\nspacecraft = 'champ'\n" + in_low_orbit, ":7: receiver.spacecraft is \"champ\"; give a file"},
      {"[receiver]\nname = '../x'\n" + in_delft, ":7: receiver.name is \"../x\", which cannot name its folder"},
      {in_delft + "[receiver.oscillator]\nsteered = true\noffset_ppm = 1",
       ":11: receiver.oscillator.offset_ppm is what steering takes out"},
      {in_low_orbit + "forces = 'two-body'\ngravity_degree = 4", ":10: receiver.orbit.gravity_degree does nothing"},
      {"[receiver.state]\nposition_m = [7000, 0, 0]\nvelocity_mps = [0, 7.5, 0]",
       ":7: receiver.state.position_m lies inside the Earth"},
      {"[receiver.state]\nposition_m = [7e6, 0, 0]\nvelocity_mps = [0, 7.5, 0]",
       ":8: receiver.state.velocity_mps brings the orbit down"},
      {"[receiver.trajectory]\nfile = 'car.csv'", ":7: receiver.trajectory.file means car.csv, which is not a file"},
      {in_delft + "[[formation]]\noffset_rac_m = [0, 1, 0]", ":10: formation.offset_rac_m is not a known key"},
      {in_delft + "[[formation]]\nname = 'site'\noffset_enu_m = [0, 1, 0]", ":10: formation.name repeats site"},
      {in_delft + "[[formation]]\noffset_enu_m = [0, 0, -5e5]",
       ":10: formation.offset_enu_m puts the receiver 500000 m below"},
      {in_low_orbit + "[[formation]]\noffset_rac_m = [-450e3, 0, 0]",
       ":10: formation.offset_rac_m brings the orbit down to 50 km"},
      // As far down half a revolution later, and 2 km more by the Earth's flattening.
      {in_low_orbit + "[[formation]]\noffset_rac_m = [450e3, 0, 0]",
       ":10: formation.offset_rac_m brings the orbit down to 48 km"},
      {in_delft + "[receiver.oscillator]\noffset_ppm = -150",
       ":10: receiver.oscillator.offset_ppm takes the clock 0.54 s off"},
      {"rinex_version = 3.02\n" + in_delft, ":6: observations.rinex_version is 3.02, which is not written"},
      {in_delft + "[walker]\nsatellites = 4\nplanes = 2", ":9: walker needs the first satellite's elements"},
      {in_low_orbit + "[walker]\nsatellites = 7\nplanes = 2", ":11: walker.planes does not divide 7 satellites"}};
  for (const auto& mistake : cases)
    EXPECT_THAT([&] { (void)scenario_with(mistake[0]); }, ThrowsMessage<UsageError>(HasSubstr(mistake[1])));
}

}  // namespace
}  // namespace perigee::sim
