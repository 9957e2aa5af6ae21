#include "dsp/acquisition/despread.hpp"

#include <cmath>

#include "core/constants.hpp"
#include "dsp/acquisition/searched.hpp"
#include "dsp/correlation/correlator.hpp"

namespace perigee::dsp {
namespace {

/// One for each millisecond. But only the pieces within a coherent sum tell its frequency, so that needs four at least.
int pieces_per_period(const Signal& signal) {
  return std::max(static_cast<int>(std::lround(signal.period_s() / 1e-3)), 3 / coherent_periods(signal) + 1);
}

}  // namespace

Despread::Despread(const Snapshot& snapshot, const Signal& signal, std::span<const Replica> replicas,
                   const Hypothesis& hypothesis)
    : components_(replicas.size()),
      pieces_per_period_(pieces_per_period(signal)),
      piece_s_(signal.period_s() / pieces_per_period_) {
  std::array<Tap, max_components> taps{};
  for (std::size_t c = 0; c < components_; ++c) taps.at(c).replica = &replicas[c];

  const double chips_per_sample =
      replicas.front().chips_per_sample() * snapshot.code_speed(signal, hypothesis.doppler_hz);
  const double cycles_per_sample = hypothesis.doppler_hz / snapshot.rate_hz();
  const double period = signal.code_length / chips_per_sample;
  const double piece = period / pieces_per_period_;

  // Places count in samples from the hypothesis' period start. The first period is the one that the snapshot cuts.
  const double begin = SampleTime(snapshot.begin) - hypothesis.period_start;
  const double end = SampleTime(snapshot.end) - hypothesis.period_start;
  const double origin = std::floor(begin / period) * period;
  pieces_.resize(static_cast<std::size_t>(std::ceil((end - origin) / period)) * pieces_per_period_);
  for (std::size_t i = 0, count = 1; i < pieces_.size(); i += count) {
    const double start = origin + static_cast<double>(i) * piece;
    // Whole pieces share a call.
    const auto whole = static_cast<std::size_t>(start < begin ? 0 : std::max(end - start, 0.0) / piece);
    count = std::clamp<std::size_t>(whole, 1, std::min(Correlations::max_stretches, pieces_.size() - i));
    const double from = std::max(start, begin);
    if (from >= std::min(start + piece, end)) continue;
    const double into_period = static_cast<double>(i % pieces_per_period_) * piece + from - start;
    const Oscillators oscillators{.time = hypothesis.period_start + from,
                                  .code_chips = into_period * chips_per_sample,
                                  .chips_per_sample = chips_per_sample,
                                  .phase_cycles = from * cycles_per_sample,
                                  .cycles_per_sample = cycles_per_sample};
    std::array<Correlations, Correlations::max_stretches> results;
    correlate(*snapshot.baseband, oscillators, std::min(start + piece, end) - from, std::span(taps).first(components_),
              std::span(results).first(count));
    for (std::size_t k = 0; k < count; ++k) {
      std::copy_n(results[k].sums.begin(), components_, pieces_[i + k].values.begin());
      pieces_[i + k].samples = static_cast<double>(results[k].samples);
    }
  }
}

template <class Visit>
void Despread::for_each_coherent_sum(double offset_hz, int periods, int edge, Visit visit) const {
  const auto turn = std::polar(1.0, -two_pi * offset_hz * piece_s_);
  std::complex<double> carrier = 1;
  for (std::size_t i = 0, end = edge * pieces_per_period_; i < pieces_.size(); end += periods * pieces_per_period_) {
    Sum sum;
    for (; i < std::min(end, pieces_.size()); ++i, carrier *= turn) {
      for (std::size_t c = 0; c < components_; ++c) sum.values[c] += pieces_[i].values[c] * carrier;
      sum.samples += pieces_[i].samples;
    }
    if (sum.samples > 0) visit(sum);
  }
}

Despread::Energy Despread::energy(double offset_hz, int periods) const {
  Energy energy;
  for_each_coherent_sum(offset_hz, periods, 0, [&](const Sum& sum) {
    for (std::size_t c = 0; c < components_; ++c) energy.add(sum.values[c], sum.samples);
  });
  return energy;
}

Despread::Energy Despread::tracked_energy(double offset_hz) const {
  Energy energy;
  for_each_coherent_sum(offset_hz, 1, 0, [&](const Sum& sum) { energy.add(sum.values[0], sum.samples); });
  return energy;
}

Despread::Symbols Despread::symbols(double offset_hz, int periods) const {
  // The total up to each period's end. A symbol is the difference of two.
  std::vector<std::pair<std::complex<double>, double>> totals(pieces_.size() / pieces_per_period_ + 1);
  const auto turn = std::polar(1.0, -two_pi * offset_hz * piece_s_);
  std::complex<double> carrier = 1;
  std::complex<double> value;
  double samples = 0;
  for (std::size_t period = 1, i = 0; period < totals.size(); ++period) {
    for (; i < period * pieces_per_period_; ++i, carrier *= turn) {
      value += pieces_[i].values[0] * carrier;
      samples += pieces_[i].samples;
    }
    totals[period] = {value, samples};
  }

  Symbols best;
  const std::size_t last = totals.size() - 1;
  for (int edge = 0; edge < periods; ++edge) {
    Energy energy;
    for (std::size_t from = 0, to = edge; from < last; from = to, to += periods) {
      const auto& [end_value, end_samples] = totals[std::min(to, last)];
      if (end_samples > totals[from].second)
        energy.add(end_value - totals[from].first, end_samples - totals[from].second);
    }
    if (energy.sum > best.energy.sum) best = {energy, edge};
  }
  return best;
}

std::vector<Despread::Piece> Despread::pieces(double rate_hz) const {
  std::vector<Piece> pieces;
  double samples = 0;
  for (const Sum& sum : pieces_) {
    if (sum.samples == 0) continue;
    pieces.push_back({(samples + sum.samples / 2) / rate_hz});
    pieces.back().energy.add(sum.values[0], sum.samples);
    samples += sum.samples;
  }
  return pieces;
}

double Despread::squared_line(double offset_hz, int periods, int edge) const {
  std::array<std::complex<double>, max_components> lines{};
  for_each_coherent_sum(offset_hz, periods, edge, [&](const Sum& sum) {
    for (std::size_t c = 0; c < components_; ++c) lines[c] += sum.values[c] * sum.values[c] / sum.samples;
  });
  return std::abs(lines[0]) + std::abs(lines[1]);
}

}  // namespace perigee::dsp
