// `perigee position` on real stations with known positions.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "nav/formats/rinex_observation_writer.hpp"
#include "nav/formats/rinex_observations.hpp"
#include "tests/system/program.hpp"

namespace perigee::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

const std::string antennas = " $DATA/antex/igs14_assembled* ";
const std::string esbc_products = " $DATA/ground/esbc*/GRG* $DATA/ground/esbc*/*MN* " + antennas;
const std::string esbc = " $DATA/ground/esbc*/*.crx.gz" + esbc_products;
const std::string esbc_truth = "3582104.7663,532590.1777,5232755.1382";
const std::string wettzell_base =
    " --base $DATA/ground/wtzr*/WTZR* --base-position=4075580.2946,931854.0619,4801568.2814 ";
const std::string ccj2_truth = "-4490605.0959,3483895.0675,2884928.3352";
const std::string wtzr_truth = "4075580.2946,931854.0619,4801568.2814";
const std::string wtzz_truth = "4075579.1780,931853.3777,4801569.1925";

class Position : public testing::Test {
 protected:
  void SetUp() override { SKIP_WITHOUT_DATA(); }

  /// Runs it, and compares the solution with the reference.
  void solve(const std::string& arguments, const std::string& reference) {
    const Outcome solved = run(folder, "perigee position --json -o out " + arguments);
    ASSERT_EQ(solved.status, 0) << solved.err;
    summary = json::parse(solved.out);
    warnings = solved.err;
    const Outcome compared = run(folder, "perigee compare --json out/solution.csv " + reference);
    ASSERT_EQ(compared.status, 0) << compared.err;
    errors = json::parse(compared.out);
  }

  [[nodiscard]] double error_mm(const char* axis, const char* figure = "rms_m") const {
    return 1e3 * errors.at(figure).at(axis).get<double>();
  }
  [[nodiscard]] double horizontal_mm(const char* figure = "rms_m") const {
    return std::hypot(error_mm("east", figure), error_mm("north", figure));
  }
  [[nodiscard]] double share_fixed() const {
    return summary.at("fixed_epochs").get<double>() / summary.at("epochs").get<double>();
  }

  /// Writes WTZR's hour, changed, as changed.rnx.
  template <class Change>
  void change_wtzr(Change change) {
    auto file = nav::read_rinex_observations(
        data_file("data/ground/wtzr-wtzz-2020-177/WTZR00DEU_R_20201770000_01H_30S_MO.rnx.gz"));
    nav::RinexObservationWriter writer(folder / "changed.rnx", file.header);
    for (int i = 0; i < std::ssize(file.epochs); ++i) {
      change(i, file.epochs[i]);
      writer.write(file.epochs[i]);
    }
  }

  ScratchFolder folder;
  json summary;
  json errors;
  std::string warnings;
};

TEST_F(Position, StaticPppOfADay) {
  solve(esbc + "--ambiguities float", esbc_truth);
  EXPECT_EQ(summary.at("settings").at("motion"), "static");
  EXPECT_LT(horizontal_mm(), 8);
  EXPECT_LT(error_mm("up"), 15);
  EXPECT_THAT(warnings, HasSubstr("no ocean loading"));
}

TEST_F(Position, KinematicPppOfADayFloatAndFixed) {
  const std::string reference = esbc_truth + " --from 01:00 --to 23:45";
  solve(esbc + "--mode ppp --motion kinematic --ambiguities float", reference);
  const double float_east_mm = error_mm("east");
  EXPECT_LT(float_east_mm, 8);
  EXPECT_LT(error_mm("north"), 10);
  EXPECT_LT(error_mm("up"), 25);
  for (const char* axis : {"east", "north", "up"})
    EXPECT_NEAR(std::log2(errors.at("error_over_sigma").at(axis).get<double>()), 0, 1) << axis;

  solve(esbc + "--mode ppp --motion kinematic --ambiguities fixed", reference);
  EXPECT_GT(share_fixed(), 0.9);
  EXPECT_LT(error_mm("east"), float_east_mm);
}

TEST_F(Position, AnHourWithPhaseBiasesFixes) {
  solve("$DATA/ground/ccj2*/[CWo]*.gz" + antennas, ccj2_truth);
  EXPECT_EQ(summary.at("position").at("status"), "fixed");
  EXPECT_LT(horizontal_mm(), 30);
}

// Short sessions in humid air leave the float solution far off, and sets of wrong integers that fit well.
TEST_F(Position, ShortSessionsFixRightlyOrNotAtAll) {
  for (const int minutes : {20, 30, 40}) {
    for (int start = 0; start + minutes <= 60; start += 5) {
      solve(fmt::format("$DATA/ground/ccj2*/[CWo]*.gz {} --from 00:{:02} --to 00:{:02}", antennas, start,
                        start + minutes - 1),
            ccj2_truth);
      EXPECT_EQ(errors.at("wrong_fixes"), 0) << minutes << " from " << start;
    }
  }
}

TEST_F(Position, AnotherCentresPhaseBiasesFixNothing) {
  solve("$DATA/ground/ccj2*/CCJ* $DATA/ground/ccj2*/*02H* $DATA/formats/bias/COM21684* --motion kinematic" + antennas,
        ccj2_truth);
  EXPECT_EQ(share_fixed(), 0);
}

TEST_F(Position, ABadCodeInAThinFirstEpochDoesNoHarm) {
  change_wtzr([](int i, ObservationEpoch& epoch) {
    if (i > 0) return;
    std::erase_if(epoch.observations, [](const Observation& o) {
      return std::string("G05 G07 G13 G30").find(to_string(o.satellite)) == std::string::npos;
    });
    for (Observation& o : epoch.observations) {
      if (o.pseudorange_m && o.satellite.number == 5) *o.pseudorange_m += 300;
    }
  });
  solve("changed.rnx" + esbc_products, wtzr_truth);
  EXPECT_LT(horizontal_mm(), 20);
}

TEST_F(Position, AMillisecondStepOfTheCodesAloneIsRepaired) {
  change_wtzr([](int i, ObservationEpoch& epoch) {
    for (Observation& o : epoch.observations) {
      if (o.pseudorange_m && i >= 60) *o.pseudorange_m += 299'792.458;
    }
  });
  solve("changed.rnx --motion kinematic" + esbc_products, wtzr_truth);
  EXPECT_EQ(summary.at("clock_jumps"), 1);
  EXPECT_LT(horizontal_mm("max_m"), 30);
}

TEST_F(Position, ShortBaselineFixesBothWays) {
  const std::string arguments = "$DATA/ground/wtzr*/WTZ* $DATA/ground/esbc*/*MN* --motion kinematic" + wettzell_base;
  for (const std::string direction : {"", "--forward"}) {
    solve(arguments + direction, wtzz_truth);
    EXPECT_GE(share_fixed(), 0.99);
    EXPECT_LT(horizontal_mm("max_m"), 10);
    EXPECT_LT(error_mm("up", "max_m"), 30);
  }
}

TEST_F(Position, ABaselineOfSevenHundredKilometresFixes) {
  solve(esbc + wettzell_base + "--to 01:00", esbc_truth);
  EXPECT_EQ(summary.at("position").at("status"), "fixed");
  EXPECT_LT(horizontal_mm(), 20);
}

TEST_F(Position, AMovingRoverIsRecognisedAndFixed) {
  const std::string files =
      "$DATA/ground/fuji*/SEPT* --base $DATA/ground/fuji*/3034* --base-position=-3959400.631,3385704.533,3667523.111 ";
  solve(files + "--elevation-mask 15", "$DATA/ground/fuji*/*.pos.gz");
  EXPECT_EQ(summary.at("settings").at("motion"), "kinematic");
  EXPECT_GE(share_fixed(), 0.95);
  EXPECT_LT(horizontal_mm(), 30);
  EXPECT_THAT(read_file(folder / "out/solution.kml"), HasSubstr("LineString"));

  const Outcome outcome = run(folder, "perigee position --motion static -o out " + files);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("the antenna moves"));
}

TEST_F(Position, ABaseThatLogsLessOftenIsInterpolated) {
  change_wtzr([](int i, ObservationEpoch& epoch) {
    if (i % 2 == 1) epoch.observations.clear();
  });
  solve("$DATA/ground/wtzr*/WTZZ* $DATA/ground/esbc*/*MN* --motion kinematic --base changed.rnx --base-position=" +
            wtzr_truth,
        wtzz_truth);
  EXPECT_EQ(summary.at("epochs"), 119);
  EXPECT_GE(share_fixed(), 0.95);
  EXPECT_LT(horizontal_mm(), 20);
}

TEST_F(Position, CodeAloneAndOneFrequency) {
  solve("$DATA/ground/wtzr*/WTZR* $DATA/ground/esbc*/*MN*", wtzr_truth);
  EXPECT_EQ(summary.at("position").at("status"), "single");
  EXPECT_LT(horizontal_mm(), 1500);
  EXPECT_LT(error_mm("up"), 2500);

  solve("$DATA/ground/wtzr*/WTZR* --frequencies 1" + esbc_products, wtzr_truth);
  EXPECT_LT(horizontal_mm(), 300);
}

TEST_F(Position, SlipsOutliersAndAClockJumpDoNotMoveTheSolution) {
  solve("$DATA/ground/wtzr*/WTZR* --motion kinematic" + esbc_products, wtzr_truth);
  std::filesystem::rename(folder / "out", folder / "clean");
  const json clean = summary;

  const auto cycles = [](const Observation& o, double first, double second) {
    return o.code.band == '1' ? first : o.code.band == '2' ? second : 0;
  };
  change_wtzr([&](int i, ObservationEpoch& epoch) {
    if (i >= 100) epoch.time = epoch.time + Seconds{1e-3};
    for (Observation& o : epoch.observations) {
      const std::string name = to_string(o.satellite);
      if (o.pseudorange_m) *o.pseudorange_m += (i >= 100 ? 299'792.458 : 0) + (name == "G05" && i == 50 ? 80 : 0);
      if (!o.phase_cycles) continue;
      if (name == "G05" && i >= 30) *o.phase_cycles += cycles(o, 1, 1);  // hidden from the wide lane
      if (name == "G30" && i >= 60) *o.phase_cycles += cycles(o, 9, 7);  // hidden from the geometry-free phase
      if (name == "G13" && i == 80) *o.phase_cycles += cycles(o, 0.5, 0);
    }
  });
  solve("changed.rnx --motion kinematic" + esbc_products, "clean/solution.csv");
  EXPECT_EQ(summary.at("clock_jumps"), 1);
  for (const char* detector : {"geometry-free phase", "time-differenced phase"}) {
    EXPECT_GT(summary.at("slips").value(detector, 0), clean.at("slips").value(detector, 0)) << detector;
  }
  EXPECT_GT(summary.at("dropped").value("code outlier", 0), clean.at("dropped").value("code outlier", 0));
  EXPECT_LT(horizontal_mm("max_m"), 10);
  EXPECT_LT(error_mm("up", "max_m"), 20);
}

TEST_F(Position, WhatIsMissingOrWrongIsNamed) {
  const auto outcome_of = [&](const std::string& arguments) {
    return run(folder, "perigee position -o out " + arguments);
  };
  const Outcome wrong_day = outcome_of("$DATA/ground/ccj2*/CCJ2* $DATA/ground/esbc*/*177*SP3*");
  EXPECT_EQ(wrong_day.status, 1);
  EXPECT_THAT(wrong_day.err,
              HasSubstr("2020-06-25T00:00:00 to 2020-06-25T23:45:00, and the observations 2021-07-29T00:00:00"));

  const Outcome bare = outcome_of("$DATA/ground/ccj2*/CCJ2* $DATA/ground/ccj2*/*SP3* --ambiguities fixed");
  EXPECT_EQ(bare.status, 0);
  for (const char* lack : {"no antenna calibration", "no calibration for antenna", "no code biases", "no phase biases",
                           "add its clock file"}) {
    EXPECT_THAT(bare.err, HasSubstr(lack));
  }
  EXPECT_THAT(outcome_of("$DATA/ground/ccj2*/[CW]*.gz $DATA/antex/igs14_1958*").err,
              HasSubstr("older than the observations"));

  const Outcome cut = run(folder,
                          "zcat $DATA/ground/ccj2*/*CLK* | sed '500s/E/X/g;500s/[.]/,/g' > bad.clk; perigee position "
                          "-o out bad.clk $DATA/ground/ccj2*/[CW]*[xP]*.gz");
  EXPECT_EQ(cut.status, 1);
  EXPECT_THAT(cut.err, HasSubstr("bad.clk:500: "));
  EXPECT_EQ(outcome_of("$DATA/ground/ccj2*/CCJ2* --mode rtk").status, 2);
  EXPECT_THAT(outcome_of("$DATA/ground/wtzr*/WTZR* --systems C" + esbc_products).err,
              HasSubstr("no epoch has a solution"));
}

}  // namespace
}  // namespace perigee::test
