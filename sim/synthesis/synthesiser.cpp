#include "sim/synthesis/synthesiser.hpp"

#include <fmt/core.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <ctime>
#include <numeric>

#include "core/error.hpp"
#include "sim/synthesis/front_end.hpp"

namespace perigee::sim {
namespace {

/// A band may hold only some of a signal's frequency channels.
void warn_of_channels_left_out(const Truth& truth, Reporter& reporter) {
  std::string names;
  for (const Transmission link : truth.transmissions()) {
    const dsp::Signal& row = dsp::signal_of(link.signal, link.prn);
    if (std::ranges::all_of(truth.scenario().bands,
                            [&](const auto& band) { return band_fault(band, row).has_value(); }))
      names += fmt::format("{}{} of {}", names.empty() ? "" : ", ", row.name, to_string(link.satellite));
  }
  if (!names.empty())
    reporter.warn(fmt::format("no band holds the frequency channel for {}; raise rate_hz to have them", names));
}

}  // namespace

Seconds estimate_run_time(const Truth& truth) {
  Seconds total{0};
  for (std::size_t band = 0; band < truth.scenario().bands.size(); ++band) {
    FrontEnd front_end(truth, band);
    Block block = front_end.plan();
    const std::clock_t start = std::clock();
    std::int64_t samples = 0;
    for (; std::clock() - start < CLOCKS_PER_SEC / 20; samples += block.samples) {
      if (front_end.next_s()) block = front_end.plan();
      front_end.draw(block);
      front_end.finish(block);
    }
    const auto all = static_cast<double>(truth.scenario().bands[band].sample_count(truth.scenario().duration_s));
    total += Seconds{static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC} * all / samples;
  }
  return total / tbb::this_task_arena::max_concurrency();
}

void synthesise_samples(const Truth& truth, const ByteSink& sink, Reporter& reporter) {
  const Scenario& scenario = truth.scenario();
  if (scenario.bands.empty()) return;
  for (const SignalId signal : scenario.signals) {
    if (const auto fault = fault_of_all_bands(scenario.bands, signal)) throw UsageError(*fault);
  }
  warn_of_channels_left_out(truth, reporter);
  std::deque<FrontEnd> front_ends;
  for (std::size_t band = 0; band < scenario.bands.size(); ++band) front_ends.emplace_back(truth, band);
  std::vector<std::size_t> heard(front_ends.size());
  bool any_signal = false;

  const auto plan = [&](tbb::flow_control& flow) {
    FrontEnd& earliest =
        *std::ranges::min_element(front_ends, {}, [](auto& each) { return each.next_s().value_or(INFINITY); });
    if (earliest.next_s()) return earliest.plan();
    flow.stop();
    return Block{};
  };
  const auto draw = [&](Block block) {
    front_ends[block.band].draw(block);
    return block;
  };
  const auto deliver = [&](Block block) {
    front_ends[block.band].finish(block);
    sink(block.band, block.bytes);
    heard[block.band] = block.leg->emissions.size();
    any_signal |= heard[block.band] > 0;
    reporter.progress(std::min(static_cast<double>(leg_reading_s(block.leg->clock.leg() + 1)), scenario.duration_s),
                      scenario.duration_s, fmt::format("{} signals", std::reduce(heard.begin(), heard.end())));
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
