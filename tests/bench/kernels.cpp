// The inner loops of the receiver, each on every instruction set that the machine has.

#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <hwy/targets.h>

#include <algorithm>
#include <random>

#include "dsp/correlation/conditioner.hpp"
#include "dsp/interference/cleaner.hpp"
#include "dsp/sample_packing.hpp"
#include "dsp/tracking/arm.hpp"

namespace perigee::dsp {
namespace {

constexpr std::size_t block_samples = Conditioner::block_samples;

std::vector<std::complex<float>> noise(std::size_t count) {
  std::minstd_rand random;
  std::normal_distribution<float> normal(0, 20);
  std::vector<std::complex<float>> samples(count);
  for (auto& sample : samples) sample = {normal(random), normal(random)};
  return samples;
}

void count_samples(benchmark::State& state, double each) {
  state.counters["samples"] = {each, benchmark::Counter::kIsIterationInvariantRate};
}

/// Early, prompt, late and data for a few milliseconds at a time, on as many samples as channels share in the cache.
void track(benchmark::State& state, SignalId id, double rate_hz, double doppler_hz) {
  const double period_s = signal_of(id).period_s();
  std::vector<Arm::Sums> sums(static_cast<std::size_t>(std::clamp(125e3 / (rate_hz * period_s), 1.0, 10.0)));
  const double step_s = period_s * static_cast<double>(sums.size());
  const auto samples = noise(40 * block_samples);
  const double length_s = static_cast<double>(samples.size()) / rate_hz;
  Baseband baseband(rate_hz, rate_hz, 0.1);
  Conditioner(rate_hz, 0).process(samples, baseband);
  const Arm arm(signal_of(id), 9, baseband);
  const double side_chips = arm.make_discriminator(std::nullopt, 1e4).spacing_chips() / 2;
  double time_s = 0;
  while (state.KeepRunning()) {
    time_s = std::fmod(time_s + step_s, length_s - step_s);
    const Sweep sweep{
        .start = StreamTime() + time_s, .duration_s = period_s, .code_speed = 1, .doppler_hz = doppler_hz};
    arm.correlate(sweep, 0, side_chips, false, sums);
  }
  count_samples(state, step_s * rate_hz);
}

void condition(benchmark::State& state, double carrier_hz) {
  const auto samples = noise(block_samples);
  Baseband baseband(24e6, 24e6, 0.1);
  Conditioner conditioner(24e6, carrier_hz);
  while (state.KeepRunning()) conditioner.process(samples, baseband);
  count_samples(state, block_samples);
}

void clean(benchmark::State& state, double rate_hz) {
  const auto samples = noise(3 * block_samples);
  Cleaner cleaner(rate_hz, {});
  while (state.KeepRunning()) {
    const auto room = cleaner.room_for(block_samples);
    std::copy_n(samples.begin(), room.size(), room.begin());
    benchmark::DoNotOptimize(cleaner.clean(room.size()));
  }
  count_samples(state, block_samples);
}

void unpack(benchmark::State& state, int bits, Encoding encoding) {
  const Unpacker unpacker({.bits = bits, .encoding = encoding});
  const std::vector<std::uint8_t> bytes(block_samples * bits / 4, 0x5A);
  std::vector<std::complex<float>> samples(block_samples);
  while (state.KeepRunning()) unpacker.unpack(bytes, samples);
  count_samples(state, block_samples);
}

template <class Body, class... Arguments>
void add(std::string_view name, Body body, Arguments... arguments) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    const std::string label = fmt::format("{}/{}", name, hwy::TargetName(target));
    benchmark::RegisterBenchmark(label.c_str(), [=](benchmark::State& state) {
      hwy::SetSupportedTargetsForTest(target);
      body(state, arguments...);
    });
  }
}

void add_all() {
  add("track/l1ca/4M", track, SignalId::gps_l1ca, 4e6, 3e3);
  add("track/l1ca/4M/orbit", track, SignalId::gps_l1ca, 4e6, 40e3);
  add("track/e1/4M", track, SignalId::gal_e1, 4e6, 3e3);
  add("track/l1ca/24M", track, SignalId::gps_l1ca, 24e6, 3e3);
  add("track/e1/24M", track, SignalId::gal_e1, 24e6, 3e3);
  add("track/l5/24M", track, SignalId::gps_l5, 24e6, 3e3);
  add("condition/at-0-hz", condition, 0.0);
  add("condition/mixing", condition, 1.234e6);
  add("clean/4M", clean, 4e6);
  add("clean/24M", clean, 24e6);
  add("unpack/ci2", unpack, 2, Encoding::sma);
  add("unpack/ci8", unpack, 8, Encoding::tc);
  add("unpack/ci16", unpack, 16, Encoding::tc);
}

}  // namespace
}  // namespace perigee::dsp

int main(int argc, char** argv) {
  perigee::dsp::add_all();
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
