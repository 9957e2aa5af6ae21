#include "sim/synthesis/waveform.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "dsp/modulation/altboc.hpp"
#include "dsp/modulation/interplex.hpp"

namespace perigee::sim {
namespace {

using dsp::sign_of_inputs;

/// Hands out the inputs of a waveform, waves first.
class Builder {
 public:
  unsigned add_wave(SquareWave wave) {
    waveform_.waves.push_back(wave);
    return next_input();
  }

  void add_subcarriers_of(const dsp::Signal& row) {
    for (const dsp::Component* component : row.components()) {
      for (const dsp::Subcarrier& subcarrier : component->subcarriers) {
        if (subcarrier.slots_per_chip > 1 && wave_of(row, subcarrier) == 0) add_wave({frequency_hz(row, subcarrier)});
      }
    }
  }

  RowInputs add_row(const dsp::Signal& row) {
    RowInputs inputs{row.id, next_input(), row.pilot ? next_input() : 0, 0, row.tracked().subcarriers.front().gate};
    if (inputs.gate.pattern_chips > 1) inputs.turn = next_input();
    return waveform_.rows.emplace_back(inputs);
  }

  unsigned add_stand_in(const dsp::StandIn& stand_in) {
    waveform_.stand_in = &stand_in;
    return waveform_.stand_in_input = next_input();
  }

  /// Code x symbol x subcarriers, of unit power.
  [[nodiscard]] std::complex<double> shape(const RowInputs& inputs, const dsp::Component& component,
                                           unsigned index) const {
    const dsp::Signal& row = dsp::signal_of(inputs.signal);
    std::complex<double> sum = 0;
    for (const dsp::Subcarrier& subcarrier : component.subcarriers) {
      const bool shares_gate = subcarrier.gate.open_chips == inputs.gate.open_chips;
      if (subcarrier.gate.pattern_chips > 1 && shares_gate != ((index & inputs.turn) != 0)) continue;
      sum += subcarrier.amplitude * sign_of_inputs(index, wave_of(row, subcarrier));
    }
    return sum * sign_of_inputs(index, &component == &row.data ? inputs.data : inputs.pilot);
  }

  template <class PointAt>
  [[nodiscard]] Waveform finish(const PointAt& point_at) {
    waveform_.points.resize(next_input_);
    for (unsigned index = 0; index < next_input_; ++index) waveform_.points[index] = point_at(index);
    return waveform_;
  }

 private:
  static double frequency_hz(const dsp::Signal& row, const dsp::Subcarrier& subcarrier) {
    return row.chip_rate_hz * subcarrier.slots_per_chip / 2;
  }

  [[nodiscard]] unsigned wave_of(const dsp::Signal& row, const dsp::Subcarrier& subcarrier) const {
    const auto found = std::ranges::find(waveform_.waves, frequency_hz(row, subcarrier), &SquareWave::frequency_hz);
    return found == waveform_.waves.end() ? 0 : 1U << (found - waveform_.waves.begin());
  }

  unsigned next_input() { return (next_input_ *= 2) / 2; }

  Waveform waveform_;
  unsigned next_input_ = 1;
};

/// The index of another constellation, whose input n is the product of set n of these.
unsigned index_from(unsigned index, std::initializer_list<unsigned> sets) {
  unsigned result = 0;
  for (unsigned input = 1; const unsigned set : sets) {
    if (sign_of_inputs(index, set) < 0) result |= input;
    input *= 2;
  }
  return result;
}

/// The subcarrier of a stand-in that has one.
SquareWave wave_of(const dsp::StandIn& stand_in) {
  const bool is_cosine = stand_in.chip_shape.starts_with("0110");
  return {stand_in.slot_rate_hz() / (is_cosine ? 4 : 2), is_cosine ? 0.25 : 0};
}

Waveform open_signal(const dsp::Signal& row) {
  Builder builder;
  builder.add_subcarriers_of(row);
  const RowInputs inputs = builder.add_row(row);
  return builder.finish([&](unsigned index) {
    std::complex<double> sum = 0;
    for (const dsp::Component* component : row.components())
      sum += component->amplitude * builder.shape(inputs, *component, index);
    return sum;
  });
}

Waveform altboc(const dsp::Signal& row) {
  Builder builder;
  // The three waves count the slots.
  const unsigned halves = builder.add_wave({dsp::altboc_subcarrier_hz});
  const unsigned quarters = builder.add_wave({2 * dsp::altboc_subcarrier_hz});
  const unsigned eighths = builder.add_wave({4 * dsp::altboc_subcarrier_hz});
  const RowInputs lower = builder.add_row(dsp::signal_of(row.sidebands[0]));
  const RowInputs upper = builder.add_row(dsp::signal_of(row.sidebands[1]));
  // Of each sideband: the single subcarriers have (2 + sqrt(2)) / 4 of the power, and holding them for a slot leaves
  // their fundamentals a sinc of that.
  const double amplitude = std::sqrt((2 + std::numbers::sqrt2) / 8) * std::sin(pi / 8) / (pi / 8);
  Waveform waveform = builder.finish([&](unsigned index) {
    const dsp::Constellation slot = dsp::altboc_constellation(index_from(index, {eighths, quarters, halves}));
    return slot[index_from(index, {lower.data, lower.pilot, upper.data, upper.pilot})] / amplitude;
  });
  waveform.has_sidebands = true;
  return waveform;
}

Waveform galileo_e1_multiplex() {
  const dsp::Signal& row = dsp::signal_of(SignalId::gal_e1);
  Builder builder;
  const unsigned boc1 = builder.add_wave({row.chip_rate_hz});
  const unsigned boc6 = builder.add_wave({6 * row.chip_rate_hz});
  const unsigned a_wave = builder.add_wave(wave_of(dsp::galileo_e1a_stand_in));
  const RowInputs open = builder.add_row(row);
  const unsigned a = builder.add_stand_in(dsp::galileo_e1a_stand_in) | a_wave;

  const dsp::Constellation points = dsp::galileo_e1_interplex();
  const auto scale = row.data.amplitude * row.data.subcarriers[0].amplitude /
                     dsp::amplitude_of(points, dsp::GalileoE1Input::b | dsp::GalileoE1Input::boc1);
  return builder.finish([&](unsigned index) {
    return scale * points[index_from(index, {a, open.data, open.pilot, boc1, boc6})];
  });
}

Waveform galileo_e6_multiplex() {
  const dsp::Signal& row = dsp::signal_of(SignalId::gal_e6);
  Builder builder;
  const unsigned a_wave = builder.add_wave(wave_of(dsp::galileo_e6a_stand_in));
  const RowInputs open = builder.add_row(row);
  const unsigned a = builder.add_stand_in(dsp::galileo_e6a_stand_in) | a_wave;

  const dsp::Constellation points = dsp::galileo_e6_interplex();
  const auto scale = row.data.amplitude / dsp::amplitude_of(points, dsp::GalileoE6Input::b);
  return builder.finish([&](unsigned index) { return scale * points[index_from(index, {a, open.data, open.pilot})]; });
}

/// L1C has the power of C/A, as any two signals of a scenario have, and P(Y) half of it.
Waveform gps_l1_multiplex(bool with_l1c) {
  const dsp::Signal& l1c = dsp::signal_of(SignalId::gps_l1c);
  const dsp::Component& pilot = l1c.tracked();
  Builder builder;
  if (with_l1c) builder.add_subcarriers_of(l1c);
  const RowInputs ca = builder.add_row(dsp::signal_of(SignalId::gps_l1ca));
  const RowInputs civil = with_l1c ? builder.add_row(l1c) : RowInputs{l1c.id};
  const unsigned p_y = builder.add_stand_in(dsp::gps_p_y_stand_in);

  const double share = with_l1c ? 1 : 0;
  const dsp::Constellation points = dsp::interplex(
      std::array{-1.0, share * std::abs(l1c.data.amplitude), share * std::abs(pilot.amplitude), std::sqrt(0.5)});
  using Input = dsp::GpsL1Input;
  const auto scale = 1.0 / dsp::amplitude_of(points, Input::ca);
  return builder.finish([&](unsigned index) {
    unsigned inputs = index_from(index, {ca.data, 0, 0, p_y});
    if (builder.shape(civil, l1c.data, index).real() < 0) inputs |= Input::l1c_data;
    if (builder.shape(civil, pilot, index).real() < 0) inputs |= Input::l1c_pilot;
    return scale * points[inputs];
  });
}

}  // namespace

double Waveform::power() const {
  // A turn is not a fair coin, but the power is the same in both.
  double sum = 0;
  for (const auto point : points) sum += std::norm(point);
  return sum / static_cast<double>(points.size());
}

double Waveform::reach_hz() const {
  const double chip_rate_hz = dsp::signal_of(rows.back().signal).chip_rate_hz;
  if (has_sidebands) return waves.front().frequency_hz + chip_rate_hz;
  double subcarrier_hz = 0;
  for (const SquareWave& wave : waves) subcarrier_hz = std::max(subcarrier_hz, wave.frequency_hz);
  if (stand_in == nullptr) return subcarrier_hz + chip_rate_hz;
  return stand_in->chip_rate_hz + (stand_in->chip_shape.size() > 1 ? subcarrier_hz : 0);
}

std::vector<Waveform> waveforms_of(const std::vector<SignalId>& signals, bool multiplex) {
  using enum SignalId;
  const auto has = [&](SignalId id) { return std::ranges::count(signals, id) > 0; };
  std::vector<Waveform> waveforms;
  for (const SignalId id : signals) {
    const auto contains_it = [id](SignalId whole) {
      return std::ranges::count(dsp::signal_of(whole).sidebands, id) > 0;
    };
    if (std::ranges::any_of(signals, contains_it) || (multiplex && id == gps_l1c && has(gps_l1ca))) continue;
    const dsp::Signal& row = dsp::signal_of(id);
    waveforms.push_back(!row.sidebands.empty()        ? altboc(row)
                        : multiplex && id == gps_l1ca ? gps_l1_multiplex(has(gps_l1c))
                        : multiplex && id == gal_e1   ? galileo_e1_multiplex()
                        : multiplex && id == gal_e6   ? galileo_e6_multiplex()
                                                      : open_signal(row));
    waveforms.back().signal = id;
  }
  return waveforms;
}

std::optional<std::string> multiplex_fault(const SampleSettings& band, const std::vector<Waveform>& waveforms) {
  for (const Waveform& waveform : waveforms) {
    const dsp::Signal& row = dsp::signal_of(waveform.signal);
    if (waveform.stand_in == nullptr || band.bandwidth_hz || band.holds(row.carrier_hz, waveform.reach_hz())) continue;
    return fmt::format(
        "the multiplex of {} reaches {} from its carrier, and would fold back; raise rate_hz, or filter it with "
        "bandwidth_hz",
        row.name, format_frequency(waveform.reach_hz()));
  }
  return std::nullopt;
}

}  // namespace perigee::sim
