// Galileo's E5 off the air, correlated as one signal from the rows of its sidebands.

#include <gtest/gtest.h>

#include "dsp/correlation/correlator.hpp"
#include "sdr/front_end/front_end.hpp"
#include "sdr/input/open.hpp"
#include "tests/support/files.hpp"

namespace perigee::test {
namespace {

const dsp::Signal& e5 = dsp::signal_of(SignalId::gal_e5);
constexpr int periods = 40;

/// One satellite's pilot on one sideband.
class Sideband {
 public:
  Sideband(const dsp::Baseband& baseband, SignalId id, int prn, double start_s, double shift)
      : baseband_(baseband),
        signal_(dsp::signal_of(id)),
        replica_(signal_, signal_.tracked(), prn, baseband_),
        secondary_(signal_.tracked().secondary_chips(prn)),
        start_s_(start_s),
        shift_(shift) {}

  /// A sum for each period. The subcarrier starts with the code, so a delay turns the two sidebands opposite ways.
  [[nodiscard]] std::vector<std::complex<double>> sums(double delay_chips) const {
    const double rate_hz = baseband_.rate_hz();
    const double period_s = e5.period_s() / (1 + shift_);
    const dsp::Tap prompt{&replica_};
    std::vector<std::complex<double>> result;
    for (int period = 0; period < periods; ++period) {
      const double time_s = start_s_ + delay_chips / e5.chip_rate_hz + period * period_s;
      const dsp::Oscillators at{.time = dsp::SampleTime() + time_s * rate_hz,
                                .chips_per_sample = replica_.chips_per_sample() * (1 + shift_),
                                .phase_cycles = (e5.carrier_hz * (1 + shift_) - signal_.carrier_hz) * time_s,
                                .cycles_per_sample = signal_.carrier_hz * shift_ / rate_hz};
      result.push_back(dsp::correlate(baseband_, at, period_s * rate_hz, {&prompt, 1}).sums[0]);
    }
    return result;
  }

  [[nodiscard]] std::complex<double> total(const std::vector<std::complex<double>>& sums, std::size_t place) const {
    std::complex<double> total;
    for (const auto sum : sums) total += secondary_[place++ % secondary_.size()] == 0 ? sum : -sum;
    return total;
  }

  /// Where in the secondary code the first period lies.
  [[nodiscard]] std::size_t find_place() const {
    const auto prompts = sums(0);
    std::size_t best = 0;
    for (std::size_t place = 1; place < secondary_.size(); ++place) {
      if (std::abs(total(prompts, place)) > std::abs(total(prompts, best))) best = place;
    }
    return best;
  }

 private:
  const dsp::Baseband& baseband_;
  const dsp::Signal& signal_;
  dsp::Replica replica_;
  Bits secondary_;
  double start_s_;
  /// Doppler over carrier.
  double shift_;
};

/// The delay of the highest peak.
double altboc_peak_chips(const Sideband& lower, const Sideband& upper) {
  const std::size_t place = lower.find_place();
  EXPECT_EQ(upper.find_place(), place);
  const auto height = [&](double chips) {
    return std::abs(lower.total(lower.sums(chips), place) + upper.total(upper.sums(chips), place));
  };
  std::map<double, double> delays_by_height;
  for (int step = -40; step <= 40; ++step) delays_by_height[height(step / 100.0)] = step / 100.0;
  const auto [top, delay_chips] = *delays_by_height.rbegin();
  // The sidebands cancel a quarter of the subcarrier's period away, where BPSK(10) would have lost only a sixth.
  for (const double side : {-1, 1}) EXPECT_LT(height(delay_chips + side / 6), 0.2 * top);
  return delay_chips;
}

TEST(Altboc, PeaksWhereItsSidebandsDo) {
  SKIP_WITHOUT_DATA();
  Reporter quiet;
  const auto sources =
      sdr::open_streams(data_file("data/if/ion_ifen/SX3_AltBOC_DualRF.smfx"), {}, {&e5.carrier_hz, 1}, quiet);
  const sdr::FrontEnd front_end(sources, {&e5}, quiet);

  std::vector<double> delays_chips;
  for (const CsvRow& row : read_csv(data_file("data/if/truth.csv"))) {
    if (row.at("signal") != "E5AQ" || !row.at("file").ends_with("ANT0_f1191795000.stream")) continue;
    const auto sideband = [&](std::size_t i) {
      return Sideband(*front_end.feed(e5.id, 1).basebands[i], e5.sidebands[i], std::stoi(row.at("prn")),
                      std::stod(row.at("code_offset_ms")) / 1e3,
                      std::stod(row.at("doppler_hz")) / dsp::signal_of(SignalId::gal_e5a).carrier_hz);
    };
    delays_chips.push_back(altboc_peak_chips(sideband(0), sideband(1)));
    RecordProperty("delay_chips_of_prn_" + row.at("prn"), std::to_string(delays_chips.back()));
  }
  ASSERT_EQ(delays_chips.size(), 4);
  // Peaks lie a third of a chip apart. The front end's phase response moves them alike for all satellites.
  for (const double delay_chips : delays_chips) {
    EXPECT_LT(std::abs(delay_chips), 1.0 / 6);
    EXPECT_NEAR(delay_chips, delays_chips.front(), 0.05);
  }
}

}  // namespace
}  // namespace perigee::test
