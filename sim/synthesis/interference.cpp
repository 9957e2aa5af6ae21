#include "sim/synthesis/interference.hpp"

#include <algorithm>

#include "sim/synthesis/modulator.hpp"

namespace perigee::sim {

void Jamming::add_to(Tile& tile, Moment from, Moment to) const {
  const Ramp cycles = Ramp::between(beat.cycles_at(from), beat.cycles_at(to));
  if (source->duty >= 1) return add_tone(cycles, amplitude, tile);

  Tile tone{};
  add_tone(cycles, amplitude, tone);
  const Ramp pulses =
      Ramp::between((elapsed_s + from.true_s()) / source->period_s, (elapsed_s + to.true_s()) / source->period_s);
  const auto sample_at = [&](double count) {
    return static_cast<std::size_t>(std::clamp(std::ceil((count - pulses.start) / pulses.step), 0.0, 1.0 * Tile::size));
  };
  for (auto pulse = std::llround(std::floor(pulses.start)); sample_at(static_cast<double>(pulse)) < Tile::size;
       ++pulse) {
    const auto rise = static_cast<double>(pulse);
    for (std::size_t n = sample_at(rise), end = sample_at(rise + source->duty); n < end; ++n) {
      tile.i[n] += tone.i[n];
      tile.q[n] += tone.q[n];
    }
  }
}

}  // namespace perigee::sim
