// The loops on the off-air recordings of 100 ms and more.

#include <gtest/gtest.h>

#include "core/constants.hpp"
#include "dsp/tracking/tracker.hpp"
#include "sdr/input/open.hpp"
#include "sdr/search/finder.hpp"
#include "tests/system/off_air_truth.hpp"

namespace perigee::test {
namespace {

struct Recording {
  const char* name;
  std::string path;
  /// The end of its file's name in truth.csv, and its stream there.
  std::string file;
  std::string stream;
  sdr::SampleOptions options;
};

void PrintTo(const Recording& recording, std::ostream* out) { *out << recording.name; }

sdr::SampleOptions raw(const char* format, double rate_hz, double center_hz, bool inverted = false) {
  return {.format = format, .rate_hz = rate_hz, .center_hz = center_hz, .invert_spectrum = inverted};
}

/// The firm satellites of a recording, found near their Doppler.
struct OffAirSky {
  explicit OffAirSky(const Recording& recording)
      : rows(firm_rows(recording.file, recording.stream)),
        sources(sdr::open_streams(data_file("data/if/" + recording.path), recording.options, {}, quiet)),
        front_end(sources, {}, quiet) {}

  [[nodiscard]] std::optional<dsp::Detection> find(const CsvRow& row) const {
    const dsp::SearchTarget target{std::stoi(row.at("prn")),
                                   dsp::DopplerWindow::around(std::stod(row.at("doppler_hz")), 100)};
    const auto found = sdr::Finder(front_end, {0}, 1e-6).search(signal_in(row), {target}, dsp::deep_search);
    return found.empty() ? std::nullopt : std::optional(found.front());
  }

  std::vector<CsvRow> rows;
  Reporter quiet;
  sdr::SampleSources sources;
  sdr::FrontEnd front_end;
};

const Recording pocket_l1{"PocketComplex", "pocketsdr/L1_20211202_084700_4MHz_IQ.bin", "L1_20211202_084700_4MHz_IQ.bin",
                          "L1", raw("ci8", 4e6, 1575.42e6, true)};

class OffAirTracking : public testing::TestWithParam<Recording> {};

TEST_P(OffAirTracking, LocksOnEveryFirmSatellite) {
  SKIP_WITHOUT_DATA();
  OffAirSky sky(GetParam());
  ASSERT_FALSE(sky.rows.empty());
  std::vector<dsp::Tracker> trackers;
  for (const CsvRow& row : sky.rows) {
    const auto found = sky.find(row);
    ASSERT_TRUE(found) << row.at("signal") << row.at("prn");
    trackers.emplace_back(*found, 0, sky.front_end.feed(found->signal, found->prn).basebands, dsp::TrackingSettings{});
  }
  std::vector<dsp::TrackerOutput> outputs(trackers.size());
  do {
    for (std::size_t i = 0; i < trackers.size(); ++i) trackers[i].advance(outputs[i]);
  } while (sky.front_end.read(0.04));

  double worst_db = 0;
  for (std::size_t i = 0; i < trackers.size(); ++i) {
    const CsvRow& row = sky.rows[i];
    SCOPED_TRACE(row.at("signal") + " " + row.at("prn"));
    EXPECT_TRUE(trackers[i].phase_locked());
    EXPECT_NEAR(trackers[i].detection().cn0_dbhz, true_cn0_dbhz(row), 3);
    worst_db = std::max(worst_db, std::abs(trackers[i].detection().cn0_dbhz - true_cn0_dbhz(row)));
    // Half a second is enough to find the place in a pilot's code, unless that is one of 18 s.
    const bool has_time =
        sky.front_end.now().elapsed_s() > 0.4 && signal_in(row).pilot && signal_in(row).period_s() != 0.01;
    if (has_time && true_cn0_dbhz(row) > 40) {
      EXPECT_FALSE(outputs[i].symbols[0].empty());
    }
  }
  RecordProperty("worst_db", std::to_string(worst_db));
}

sdr::SampleOptions before_the_jump(sdr::SampleOptions options) {
  options.duration_s = 0.084;
  return options;
}

Recording jrc(const char* name, const char* stream) {
  return {name, "ion_jrc/150408_125245_UTC.xml", "UTC.dat", stream, {.start_s = 0.04, .stream = stream}};
}

INSTANTIATE_TEST_SUITE_P(
    , OffAirTracking,
    testing::Values(
        pocket_l1,
        Recording{"PocketL2", "pocketsdr/L2_20211202_084700_4MHz_IQ.bin", "4MHz_IQ.bin", "L2",
                  raw("ci8", 4e6, 1227.6e6, true)},
        Recording{"PocketReal", "pocketsdr/L1_20211125_004000_12MHz_I.bin", "12MHz_I.bin", "L1",
                  before_the_jump(raw("ri8", 12e6, 1572.42e6))},
        Recording{"PocketE6", "pocketsdr/L6_20211125_004000_12MHz_IQ.bin", "12MHz_IQ.bin", "E6",
                  before_the_jump(raw("ci8", 12e6, 1278.75e6, true))},
        jrc("Jrc", "L1"), jrc("JrcL2", "L2"), jrc("JrcL5", "L5"),
        Recording{"Codc", "ion_codc/20170911_1118Z.sdrx", "1118Z.dat", "L1"},
        Recording{"GlonassL2", "gnss_sdr/NT1065_GLONASS_L2_20160831_fs6625e6_if0e3_4ms.bin", "4ms.bin", "G2",
                  raw("ci8", 6.625e6, 1246e6)},
        Recording{
            "Flight",
            "flight/sxnsr_test_data_flight.stream",
            "flight.stream",
            "L1",
            {.format = "ri2", .encoding = "TC", .lsb_first = true, .rate_hz = 20.48e6, .center_hz = 1569920001.526}}));

// RINEX aligns L1C's phase with that of C/A. Until their signs are known, only half a cycle can be told.
TEST(OffAirPhases, OfL1cAreAlignedWithThoseOfCa) {
  SKIP_WITHOUT_DATA();
  const OffAirSky sky(pocket_l1);
  int pairs = 0;
  for (const CsvRow& row : sky.rows) {
    if (row.at("signal") != "L1CP" || true_cn0_dbhz(row) < 38) continue;
    const dsp::Detection found = sky.find(row).value();
    const dsp::Baseband& baseband = *sky.front_end.feed(found.signal, found.prn).basebands.front();
    const dsp::Arm l1c(signal_in(row), found.prn, baseband);
    const dsp::Arm ca(dsp::signal_of(SignalId::gps_l1ca), found.prn, baseband);
    const double speed = 1 + found.doppler_hz / l1_carrier_hz;
    std::complex<double> squares;
    for (int period = 0; period < 9; ++period) {
      std::complex<double> l1c_sum;
      std::complex<double> ca_sum;
      for (int ms = 0; ms < 10; ++ms) {
        const double time_s = (10 * period + ms) * 1e-3 / speed;
        dsp::Sweep sweep{found.period_start + time_s, 1e-3 / speed,    0, speed,
                         found.doppler_hz * time_s,   found.doppler_hz};
        ca_sum += ca.correlate(sweep, std::nullopt, 0).tracked.prompt;
        sweep.code_chips = 1023 * ms;
        l1c_sum += l1c.correlate(sweep, std::nullopt, 0).tracked.prompt;
      }
      squares += std::pow(l1c_sum * std::conj(ca_sum), 2);
    }
    EXPECT_NEAR(std::arg(squares) / (2 * two_pi), 0, 0.04) << found.prn;
    ++pairs;
  }
  EXPECT_GE(pairs, 3);
}

}  // namespace
}  // namespace perigee::test
