#include "apps/report/samples.hpp"

#include <fmt/core.h>

#include "apps/report/thinning.hpp"
#include "apps/report/words.hpp"
#include "core/constants.hpp"
#include "core/text.hpp"
#include "dsp/fft.hpp"

namespace perigee::apps::report {

Plot histogram(Samples samples, const sdr::StreamInfo& stream) {
  samples = samples.first(std::min(samples.size(), samples_shown / 2));
  if (samples.empty()) return {};
  const int parts = stream.is_real ? 1 : 2;
  Tally all;
  for (const std::complex<float> sample : samples) {
    all.add(sample.real());
    if (!stream.is_real) all.add(sample.imag());
  }
  // Bars that held unequal numbers of levels would make a comb.
  constexpr double most_bars = 64;
  const double range = all.greatest - all.least;
  const bool whole = range == std::round(range) && stream.full_scale;
  const double width = whole || range == 0 ? std::ceil((range + 1) / most_bars) : range / (most_bars - 1);
  const double first = whole ? all.least + (width - 1) / 2 : all.least;

  Plot plot{{"Sample values", Width::third,
             fmt::format("Of the first {} samples: mean {:.3g}, RMS {:.3g}{}.", samples.size(), all.mean(), all.rms(),
                         stream.full_scale ? fmt::format(", full scale {:g} to {:g}", stream.full_scale->first,
                                                         stream.full_scale->second)
                                           : "")},
            {.label = "value", .decimals = std::clamp(3 - static_cast<int>(std::log10(width)), 1, 30)},
            {.label = "share", .unit = "%"}};
  for (int part = 0; part < parts; ++part) {
    std::vector<Point> bars(std::lround((all.greatest - first) / width) + 1);
    for (std::size_t i = 0; i < bars.size(); ++i) bars[i].x = first + static_cast<double>(i) * width;
    for (const std::complex<float> sample : samples) {
      const double value = part == 0 ? sample.real() : sample.imag();
      bars[std::lround((value - first) / width)].y += 100 / static_cast<double>(samples.size());
    }
    plot.lines.push_back({stream.is_real ? "" : part == 0 ? "I" : "Q", std::move(bars), Style::bars});
  }
  return plot;
}

Plot spectrum_frame(const sdr::StreamInfo& stream) {
  return {{"Spectrum", Width::most,
           fmt::format("{}: {} at {}.", std::filesystem::path(stream.name).filename().string(), stream.format,
                       format_frequency(stream.rate_hz))},
          {.label = "radio frequency", .unit = "MHz"},
          {.label = "level", .unit = "dB", .decimals = 2}};
}

Plot spectrum(Samples samples, const sdr::StreamInfo& stream, const std::function<double(double)>& radio_hz) {
  constexpr int size = 512;
  samples = samples.first(std::min(samples.size(), samples_shown));
  std::array<float, size> window{};
  for (int i = 0; i < size; ++i) window[i] = static_cast<float>(0.5 - 0.5 * std::cos(two_pi * i / size));

  std::array<Tally, size> powers;
  dsp::FftBuffer frame(size);
  dsp::FftBuffer bins(size);
  for (Samples rest = samples; rest.size() >= size; rest = rest.subspan(size / 2)) {
    for (int i = 0; i < size; ++i) frame[i] = window[i] * rest[i];
    dsp::forward_fft(frame, bins);
    for (int i = 0; i < size; ++i) powers[i].add(std::norm(std::complex<double>(bins[i])) / size);
  }
  Plot plot = spectrum_frame(stream);
  plot.heading.note +=
      fmt::format(" The first {}.", duration_text(static_cast<double>(samples.size()) / stream.rate_hz));
  std::vector<Point>& points = plot.lines.emplace_back().points;
  // A real stream's spectrum is its own mirror image.
  for (int bin = stream.is_real ? 0 : -size / 2; bin < size / 2; ++bin)
    points.push_back(
        {radio_hz(stream.rate_hz * bin / size) / 1e6, 10 * std::log10(powers[(bin + size) % size].mean())});
  return plot;
}

}  // namespace perigee::apps::report
