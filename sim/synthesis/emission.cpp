#include "sim/synthesis/emission.hpp"

namespace perigee::sim {

void Emission::add_to(Tile& tile, Moment from, Moment to) const {
  std::array<ChipRun, max_codes> runs;
  for (std::size_t k = 0; k < codes.size(); ++k) {
    const Code& code = codes[k];
    const double start = code.rate_hz * code.sent_s.at(from.true_s());
    const double end = code.rate_hz * code.sent_s.at(to.true_s());
    const auto first = static_cast<std::uint32_t>(start);
    runs[k].phase_chips = Ramp::between(start - first, end - first);
    const auto chips = std::span(runs[k].chips).first(static_cast<std::uint32_t>(end) - first + 1);
    std::visit([&](const auto& source) { source.write(first, chips); }, code.chips);
  }

  const auto carrier_at = [&](Moment moment) { return beat.cycles_at(moment) - delay_cycles.at(moment.true_s()); };
  Sweep sweep{.codes = std::span(runs).first(codes.size()),
              .carrier_cycles = Ramp::between(carrier_at(from), carrier_at(to)),
              .amplitude = amplitude};
  for (std::size_t k = 0; k < waveform->waves.size(); ++k) {
    const SquareWave& wave = waveform->waves[k];
    const auto cycles_at = [&](Moment at) {
      return wave.frequency_hz * waves_sent_s.at(at.true_s()) + wave.lead_cycles;
    };
    sweep.wave_cycles[k] = Ramp::between(cycles_at(from), cycles_at(to));
  }
  modulate(*points, sweep, tile);
}

}  // namespace perigee::sim
