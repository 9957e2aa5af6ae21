#pragma once

#include <algorithm>

#include "dsp/sample_packing.hpp"
#include "dsp/signal_table.hpp"
#include "sim/synthesis/synthesiser.hpp"

namespace perigee::sim {

using Samples = std::vector<std::complex<float>>;

inline dsp::SampleFormat format_named(const char* name) {
  return dsp::parse_sample_format(name).value_or(dsp::SampleFormat{});
}

inline Truth truth_of(const Scenario& scenario) {
  Reporter quiet;
  return {scenario, quiet};
}

/// The satellite with the greatest Doppler among those that stay in view, without noise, from orbit and with a poor
/// oscillator. A week ends 12 s after the start.
inline Scenario one_satellite(SignalId signal, double duration_s, double rate_hz = 3.1e6) {
  Scenario scenario{.start = GpsTime::from_week(2300, -12.25),
                    .duration_s = duration_s,
                    .signals = {signal},
                    .receiver = Orbit{.height_m = 300e3, .inclination_rad = 1.7, .node_longitude_rad = 1.8},
                    .elevation_mask_rad = 0.2,
                    .oscillator_offset_ppm = 20};
  const Truth truth = truth_of(scenario);
  const auto doppler = [&](Transmission link) { return std::abs(truth.doppler_hz(link, scenario.start)); };
  const auto in_view = truth.in_view(scenario.start);
  const Transmission link = in_view.at(std::ranges::max_element(in_view, {}, doppler) - in_view.begin());
  scenario.satellites = {link.satellite};
  scenario.elevation_mask_rad = 0;
  scenario.bands = {{.rate_hz = rate_hz,
                     .center_hz = dsp::signal_of(signal, link.prn).carrier_hz - 0.02e6,
                     .format = format_named("cf32_le"),
                     .noise = false}};
  return scenario;
}

/// Every `stride`th sample of one band.
inline Samples samples_of(const Scenario& scenario, std::size_t stride = 1, std::size_t band = 0) {
  const dsp::SampleFormat format = scenario.bands[band].format;
  const dsp::Unpacker unpacker(format);
  Samples kept;
  Samples block;
  std::size_t next = 0;
  const auto keep = [&](std::size_t from, std::span<const std::uint8_t> bytes) {
    if (from != band) return;
    block.resize(8 * bytes.size() / format.sample_bits());
    unpacker.unpack(bytes, block);
    for (; next < block.size(); next += stride) kept.push_back(block[next]);
    next -= block.size();
  };
  Reporter quiet;
  synthesise_samples(truth_of(scenario), keep, quiet);
  return kept;
}

inline std::complex<double> mean_product(const Samples& a, const Samples& b) {
  std::complex<double> sum = 0;
  for (std::size_t n = 0; n < a.size(); ++n) sum += a[n] * std::conj(b.at(n));
  return sum / static_cast<double>(a.size());
}

inline double power_of(const Samples& samples) { return mean_product(samples, samples).real(); }

/// How much of `part` there is in `whole`.
inline std::complex<double> share_of(const Samples& part, const Samples& whole) {
  return mean_product(whole, part) / power_of(part);
}

inline Samples difference(Samples a, const Samples& b) {
  for (std::size_t n = 0; n < a.size(); ++n) a[n] -= b.at(n);
  return a;
}

}  // namespace perigee::sim
