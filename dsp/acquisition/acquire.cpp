#include "dsp/acquisition/acquire.hpp"

#include <tbb/parallel_for.h>

#include <cmath>

#include "dsp/acquisition/confirmation.hpp"
#include "dsp/acquisition/false_alarm.hpp"
#include "dsp/acquisition/search_grid.hpp"
#include "dsp/acquisition/searched.hpp"

namespace perigee::dsp {
namespace {

/// Below this, the sum of many cross-correlations is as likely as a satellite.
constexpr double min_cn0_dbhz = 28;

/// Enough to know the noise to 2 %.
constexpr int noise_terms = 2500;

/// Decides whether the best of a search's cells is a satellite.
struct Judge {
  const Snapshot& snapshot;
  const Signal& signal;
  double noise_per_sample;
  double false_alarm;

  /// The test is on the whole snapshot, as if every code phase and frequency had been tried there.
  [[nodiscard]] std::optional<Detection> operator()(const Confirmation& confirmation, int prn, Hypothesis best,
                                                    double code_phases, double width_hz) const;
};

std::optional<Detection> Judge::operator()(const Confirmation& confirmation, int prn, Hypothesis best,
                                           double code_phases, double width_hz) const {
  const double cells = 2 * code_phases * width_hz / confirmation.doppler_step_hz();
  const auto chance = [&](const Hypothesis& hypothesis, double noise) {
    const Despread::Energy energy = confirmation.energy(hypothesis);
    return cells * false_alarm_probability(energy.sum / noise, energy.terms);
  };
  if (chance(best, noise_per_sample) > std::min(1000.0, cells / 1000)) return std::nullopt;  // not worth refining
  best = confirmation.refine(best, confirmation.doppler_step_hz());
  if (chance(best, noise_per_sample) > false_alarm) return std::nullopt;
  // A tone that meets a line of the code's spectrum lifts every code phase.
  if (chance(best, confirmation.noise_beside(best, 200)) > false_alarm) return std::nullopt;

  const double cn0_dbhz = confirmation.cn0_dbhz(best, noise_per_sample);
  if (cn0_dbhz < min_cn0_dbhz || !confirmation.has_one_carrier(best, noise_per_sample)) return std::nullopt;
  return Detection{signal.id,       prn,      {best.period_start, snapshot.rate_hz()},
                   best.doppler_hz, cn0_dbhz, noise_per_sample};
}

/// Frequency channels share one code, so a front end's image of one looks like another, at the same code phase.
bool may_be_image(const Detection& weak, const Detection& strong) {
  const Signal& signal = signal_of(weak.signal);
  return signal.has_channels() && strong.signal == weak.signal && strong.cn0_dbhz - weak.cn0_dbhz > 12 &&
         std::abs(std::remainder(weak.period_start - strong.period_start, signal.period_s())) < 2 / signal.chip_rate_hz;
}

/// Bystanders are looked for only around detections that are weak enough to be their doing.
std::vector<Detection> find_bystanders(const Snapshot& snapshot, const Signal& signal,
                                       std::span<const Detection> detections) {
  constexpr double doubtful_dbhz = 35;
  constexpr double reach_hz = 10e3;
  std::vector<double> dopplers_hz;
  for (const Detection& detection : detections) {
    if (detection.signal == signal.id && detection.cn0_dbhz < doubtful_dbhz)
      dopplers_hz.push_back(detection.doppler_hz);
  }
  if (dopplers_hz.empty()) return {};
  const DopplerWindow window{std::ranges::min(dopplers_hz) - reach_hz, std::ranges::max(dopplers_hz) + reach_hz};
  std::vector<SearchTarget> targets;
  for (const auto& [first, last] : signal.bystander_prns) {
    for (int prn = first; prn <= last; ++prn) targets.push_back({prn, window});
  }
  return acquire(snapshot, signal, targets, {.blocks = 1, .candidates = 2}, 1e-6);
}

}  // namespace

std::vector<Detection> acquire(const Snapshot& snapshot, const Signal& signal, std::span<const SearchTarget> targets,
                               SearchEffort effort, double false_alarm) {
  if (targets.empty()) return {};
  const SearchGrid grid(snapshot, signal, effort.blocks);
  const double noise =
      Confirmation(snapshot, signal, targets.front().prn).noise_within(targets.front().window, noise_terms);
  const Judge judge{snapshot, signal, noise, false_alarm};
  // A symbol edge inside a block splits the peak, and the grid may pick a bin beside it.
  const double reach_hz = 1.5 * grid.doppler_step_hz();

  std::vector<std::optional<Detection>> results(targets.size());
  tbb::parallel_for(std::size_t{0}, targets.size(), [&](std::size_t i) {
    const auto& [prn, window] = targets[i];
    const Confirmation confirmation(snapshot, signal, prn);
    results[i] = judge(confirmation, prn, confirmation.best_of(grid.nominate(prn, window, effort.candidates), reach_hz),
                       signal.code_length / grid.code_step_chips(), window.width_hz() + 2 * reach_hz);
  });
  std::vector<Detection> detections;
  for (const auto& result : results) {
    if (result) detections.push_back(*result);
  }
  return detections;
}

std::optional<Detection> confirm(const Snapshot& snapshot, const Signal& signal, int prn, const Expectation& expected,
                                 double false_alarm) {
  const double step_s = 0.5 / (signal.chip_rate_hz * signal.tracked().subcarriers.front().slots_per_chip);
  const auto steps = static_cast<int>(std::ceil(expected.reach_s / step_s));
  const auto repeats = static_cast<int>(std::lround(signal.period_s() / expected.repeat_s));
  const double repeat_s = expected.repeat_s / snapshot.code_speed(signal, expected.doppler_hz);
  std::vector<Hypothesis> candidates;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    for (int step = -steps; step <= steps; ++step) {
      const StreamTime start = expected.period_start + (repeat * repeat_s + step * step_s);
      candidates.push_back({start.place(snapshot.rate_hz()), expected.doppler_hz});
    }
  }
  const Confirmation confirmation(snapshot, signal, prn);
  const double noise = confirmation.noise_within(DopplerWindow::around(expected.doppler_hz, 5000), noise_terms / 2);
  return Judge{snapshot, signal, noise, false_alarm}(
      confirmation, prn, confirmation.best_of(candidates, expected.reach_hz), static_cast<double>(candidates.size()),
      2 * (expected.reach_hz + confirmation.doppler_step_hz()));
}

double search_cost(const Signal& signal, DopplerWindow window, SearchEffort effort) {
  const double bins = 1 + 1.5 * window.width_hz() * SearchGrid::block_s(signal, effort.blocks);
  return bins * SearchGrid::own_blocks(signal, effort.blocks) *
         static_cast<double>(searched_components(signal).size() * SearchGrid::points_per_period(signal));
}

bool may_be_cross_correlation(const Detection& weak, const Detection& strong) {
  // Between different signals the highest of a search's cells is about 25 dB down, at any frequency. Gold codes reach
  // -21 dB, more through a narrow filter, but only where their spectral lines meet. Long codes do not stand out so.
  constexpr int long_code_chips = 5000;
  const Signal& signal = signal_of(weak.signal, weak.prn);
  if (signal.carrier_hz != signal_of(strong.signal, strong.prn).carrier_hz) return may_be_image(weak, strong);
  const bool lines_meet =
      signal.code_length < long_code_chips && signal.data.primary_code == signal_of(strong.signal).data.primary_code;
  const double below_db = strong.cn0_dbhz - weak.cn0_dbhz;
  const double from_line_hz =
      has_brief_sums(signal) ? 0 : std::abs(std::remainder(weak.doppler_hz - strong.doppler_hz, 1 / signal.period_s()));
  const double allowance_db = lines_meet ? 7 * std::max(1 - from_line_hz / 100, 0.0) : 0;
  return below_db > 22 - allowance_db;
}

void drop_cross_correlations(std::vector<Detection>& detections, std::span<const Detection> known,
                             const Snapshot& snapshot) {
  const auto drop_those_explained_by = [&](std::span<const Detection> present) {
    std::erase_if(detections, [&](const Detection& weak) {
      return std::ranges::any_of(present,
                                 [&](const Detection& strong) { return may_be_cross_correlation(weak, strong); });
    });
  };
  drop_those_explained_by(std::vector(detections));
  drop_those_explained_by(known);
  for (const Signal& signal : signal_table()) drop_those_explained_by(find_bystanders(snapshot, signal, detections));
}

}  // namespace perigee::dsp
