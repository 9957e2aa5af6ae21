#pragma once

#include "sim/synthesis/converter.hpp"
#include "sim/synthesis/emitter.hpp"
#include "sim/synthesis/filter.hpp"
#include "sim/synthesis/interference.hpp"

namespace perigee::sim {

/// All that reaches one band throughout one leg.
struct Leg {
  LegClock clock;
  std::vector<Emission> emissions;
  std::vector<Jamming> jamming;
};

/// Some tiles of one band that start within one leg.
struct Block {
  std::size_t band = 0;
  std::int64_t first_tile = 0;
  std::int64_t samples = 0;
  std::shared_ptr<const Leg> leg;
  /// Only while they wait for an AGC.
  std::vector<Tile> tiles;
  std::vector<std::uint8_t> bytes;
};

/// Makes one band's samples, block by block, in three steps. The first and the last keep state, so each takes the
/// blocks in order. The second, which is the work, may run on many threads.
class FrontEnd {
 public:
  /// The truth must outlive it, and it the blocks.
  FrontEnd(const Truth& truth, std::size_t band);
  FrontEnd(const FrontEnd&) = delete;
  FrontEnd& operator=(const FrontEnd&) = delete;
  ~FrontEnd() = default;

  /// Where the next block starts, by the receiver's clock. Empty after the last.
  [[nodiscard]] std::optional<double> next_s() const;

  [[nodiscard]] Block plan();
  void draw(Block& block) const;
  void finish(Block& block);

 private:
  [[nodiscard]] double drawn_rate_hz() const { return settings_->rate_hz * factor_; }
  [[nodiscard]] double drawn_center_hz() const { return settings_->filter_center_hz.value_or(settings_->center_hz); }
  [[nodiscard]] double unit_amplitude() const;
  [[nodiscard]] float noise_sigma() const;
  [[nodiscard]] std::vector<Emitter> make_emitters();
  [[nodiscard]] double expected_variance() const;
  [[nodiscard]] Leg plan_leg(std::int64_t number);
  /// Tiles are counted at the rate before the filter.
  void draw_tile(const Leg& leg, std::int64_t number, Tile& tile) const;
  /// `drawn` is empty for a block's first tile, and is kept for its next.
  void draw_filtered_tile(const Leg& leg, std::int64_t number, std::vector<Tile>& drawn, Tile& tile) const;
  [[nodiscard]] std::span<std::uint8_t> bytes_of_tile(Block& block, std::size_t tile) const;

  const Truth* truth_;
  std::size_t band_;
  const SampleSettings* settings_;
  std::int64_t samples_;
  std::vector<Waveform> waveforms_;
  /// A filter needs what lies beyond the band, so its input is drawn at this many times the rate.
  int factor_;
  std::optional<Filter> filter_;
  std::deque<Modulation> modulations_;
  std::vector<Emitter> emitters_;
  Converter converter_;
  std::int64_t next_tile_ = 0;
  std::shared_ptr<const Leg> leg_;
};

}  // namespace perigee::sim
