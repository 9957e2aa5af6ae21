#include "sim/synthesis/emitter.hpp"

#include <algorithm>

namespace perigee::sim {
namespace {

std::uint64_t to_code_phase(double chips) { return static_cast<std::uint64_t>(chips * (1ULL << chip_fraction_bits)); }

}  // namespace

Parabola Parabola::through(double first, double middle, double last) {
  constexpr double length = block_samples;
  const double bend = 2 * (first - 2 * middle + last) / (length * length);
  return {first, (last - first) / length - bend * length, bend};
}

void SignalBlock::add_to(Tile& tile, std::int64_t first_sample) const {
  const auto first = static_cast<double>(first_sample);
  const double start_cycles = carrier_cycles.at(first);
  const double step_cycles = (carrier_cycles.at(first + Tile::size) - start_cycles) / Tile::size;
  const std::uint64_t start_phase = to_code_phase(chips.at(first));
  const std::uint64_t code_step = to_code_phase((chips.at(first + Tile::size) - chips.at(first)) / Tile::size);
  const std::uint64_t period_phase = code_length << chip_fraction_bits;

  for (std::size_t done = 0; done < Tile::size;) {
    const std::uint64_t period = (start_phase + done * code_step) / period_phase;
    const std::uint64_t phase = (start_phase + done * code_step) % period_phase;
    const std::size_t count = std::min<std::size_t>((period_phase - phase - 1) / code_step + 1, Tile::size - done);
    modulate(std::span(terms).subspan(period * terms_per_period, terms_per_period),
             {done, count, phase, code_step, start_cycles + static_cast<double>(done) * step_cycles, step_cycles},
             tile);
    done += count;
  }
}

Emitter::Emitter(const Truth& truth, Transmission transmission, double amplitude)
    : truth_(&truth),
      transmission_(transmission),
      signal_(&dsp::signal_of(transmission.signal)),
      amplitude_(amplitude),
      clock_(truth.scenario()),
      symbols_(*signal_, transmission.satellite, truth.broadcast()),
      components_(signal_->components()) {
  for (const dsp::Component* component : components_) {
    codes_.push_back(chip_table(component->primary_code(transmission.satellite.number)));
    secondary_codes_.push_back(component->secondary_chips(transmission.satellite.number));
  }
}

std::optional<SignalBlock> Emitter::plan(std::int64_t first_sample) {
  // By the satellite's clock, at the start, the middle and the end of the block.
  std::array<GpsTime, 3> sent;
  std::array<long double, 3> cycles{};
  for (const int knot : {1, 0, 2}) {
    const std::int64_t sample = first_sample + knot * block_samples / 2;
    const Arrival arrival = truth_->arrival(transmission_, clock_.time_of(sample));
    if (knot == 1 && !arrival.in_view) return std::nullopt;
    sent[knot] = clock_.time_of(sample) - Seconds{arrival.pseudorange_m / speed_of_light_mps};
    cycles[knot] = clock_.beat_cycles(signal_->carrier_hz, sample) - arrival.phase_cycles;
  }
  const double chip_rate_hz = signal_->chip_rate_hz;
  const std::int64_t second_chips = sent[0].whole_seconds() * std::llround(chip_rate_hz);
  const double fraction_chips = sent[0].fraction_s() * chip_rate_hz;
  const std::int64_t period = (second_chips + static_cast<std::int64_t>(fraction_chips)) / signal_->code_length;
  const double start_chips = static_cast<double>(second_chips - period * signal_->code_length) + fraction_chips;
  const auto chips_at = [&](int knot) { return start_chips + (sent[knot] - sent[0]).count() * chip_rate_hz; };
  const auto cycles_at = [&](int knot) { return static_cast<double>(cycles[knot] - std::floor(cycles[0])); };

  SignalBlock block{.code_length = static_cast<std::uint64_t>(signal_->code_length),
                    .chips = Parabola::through(chips_at(0), chips_at(1), chips_at(2)),
                    .carrier_cycles = Parabola::through(cycles_at(0), cycles_at(1), cycles_at(2))};
  const int periods = static_cast<int>(chips_at(2) / signal_->code_length) + 1;
  for (int i = 0; i < periods; ++i) append_terms(period + i, block.terms);
  block.terms_per_period = block.terms.size() / periods;
  return block;
}

void Emitter::append_terms(std::int64_t period, std::vector<Term>& terms) {
  for (std::size_t i = 0; i < components_.size(); ++i) {
    const dsp::Component& component = *components_[i];
    const Bits& secondary = secondary_codes_[i];
    double amplitude = amplitude_;
    if (!secondary.empty()) amplitude *= sign_of_bit(secondary[period % secondary.size()]);
    if (&component == &signal_->data) amplitude *= sign_of_bit(symbols_.at(period / signal_->periods_per_symbol));
    for (const dsp::Subcarrier& subcarrier : component.subcarriers) {
      terms.push_back({codes_[i].data(), static_cast<std::uint32_t>(subcarrier.slots_per_chip / 2),
                       std::complex<float>(amplitude * subcarrier.amplitude * component.amplitude)});
    }
  }
}

}  // namespace perigee::sim
