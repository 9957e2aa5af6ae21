#include "sim/synthesis/synthesiser.hpp"

#include <fmt/core.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "dsp/sample_packing.hpp"
#include "sim/synthesis/emitter.hpp"
#include "sim/synthesis/levels.hpp"
#include "sim/synthesis/noise.hpp"

namespace perigee::sim {
namespace {

struct Block {
  std::int64_t first_sample = 0;
  std::int64_t samples = 0;
  std::vector<SignalBlock> signals;
  std::vector<std::uint8_t> bytes;
};

/// Planning runs in order, since it keeps each message's current frame. Drawing, which is the work, runs in parallel.
class Synthesiser {
 public:
  explicit Synthesiser(const Truth& truth)
      : scenario_(truth.scenario()), levels_(choose_levels(truth)), packer_(scenario_.bands[0].format) {
    for (const Transmission transmission : truth.transmissions())
      emitters_.emplace_back(truth, transmission, levels_.amplitude);
  }

  [[nodiscard]] Block plan(std::int64_t first_sample) {
    Block block{first_sample, std::min(block_samples, sample_count(scenario_) - first_sample)};
    for (Emitter& emitter : emitters_) {
      if (auto signal = emitter.plan(first_sample)) block.signals.push_back(std::move(*signal));
    }
    return block;
  }

  [[nodiscard]] Block draw(Block block) const {
    const int sample_bits = scenario_.bands[0].format.sample_bits();
    block.bytes.resize(block.samples * sample_bits / 8);
    NoiseGenerator noise(scenario_.seed, block.first_sample / block_samples);
    Tile tile;
    std::array<std::complex<float>, Tile::size> samples;
    for (std::int64_t done = 0; done < block.samples; done += Tile::size) {
      if (scenario_.bands[0].noise) {
        noise.fill(tile, static_cast<float>(levels_.noise_sigma));
      } else {
        tile = {};
      }
      for (const SignalBlock& signal : block.signals) signal.add_to(tile, done);
      for (std::size_t n = 0; n < Tile::size; ++n) samples[n] = {tile.i[n], tile.q[n]};
      packer_.pack(std::span(samples).first(std::min<std::size_t>(Tile::size, block.samples - done)),
                   std::span(block.bytes).subspan(done * sample_bits / 8));
    }
    return block;
  }

 private:
  const Scenario& scenario_;
  SampleLevels levels_;
  dsp::Packer packer_;
  std::vector<Emitter> emitters_;
};

}  // namespace

std::int64_t sample_count(const Scenario& scenario) {
  return (std::llround(scenario.duration_s * scenario.bands[0].rate_hz) + 7) / 8 * 8;
}

void synthesise_samples(const Truth& truth, const ByteSink& sink, Reporter& reporter) {
  const Scenario& scenario = truth.scenario();
  for (const SignalId signal : scenario.signals) {
    if (const auto fault = band_fault(scenario.bands[0], signal)) throw UsageError(*fault);
  }
  Synthesiser synthesiser(truth);
  const std::int64_t total = sample_count(scenario);
  const auto seconds = [&](std::int64_t samples) { return static_cast<double>(samples) / scenario.bands[0].rate_hz; };
  std::int64_t next_sample = 0;
  bool any_signal = false;

  const auto plan = [&](tbb::flow_control& flow) {
    if (next_sample < total) return synthesiser.plan(std::exchange(next_sample, next_sample + block_samples));
    flow.stop();
    return Block{};
  };
  const auto draw = [&](Block block) { return synthesiser.draw(std::move(block)); };
  const auto deliver = [&](const Block& block) {
    sink(0, block.bytes);
    any_signal |= !block.signals.empty();
    reporter.progress(seconds(block.first_sample + block.samples), seconds(total),
                      fmt::format("{} signals", block.signals.size()));
  };
  using enum tbb::filter_mode;
  tbb::parallel_pipeline(2 * tbb::this_task_arena::max_concurrency(),
                         tbb::make_filter<void, Block>(serial_in_order, plan) &
                             tbb::make_filter<Block, Block>(parallel, draw) &
                             tbb::make_filter<Block, void>(serial_in_order, deliver));
  if (!any_signal)
    reporter.warn("no satellite was in view, so the samples hold no signal; check the satellites and the mask");
}

}  // namespace perigee::sim
