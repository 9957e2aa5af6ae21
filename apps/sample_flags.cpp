#include "apps/sample_flags.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "core/error.hpp"
#include "core/text.hpp"
#include "sdr/front_end/coverage.hpp"

namespace perigee::apps {
namespace {

/// In the order of `Dynamics`.
constexpr std::array<std::string_view, 3> dynamics_names{"static", "vehicle", "orbit"};

template <class Value>
std::optional<Value> value_for(std::size_t file, std::size_t files, const std::vector<Value>& values,
                               const char* flag) {
  if (values.size() > 1 && values.size() != files) {
    throw UsageError(fmt::format("{}: {} values for {} file{}; give one for each, or one for all", flag, values.size(),
                                 files, files == 1 ? "" : "s"));
  }
  return values.empty() ? std::nullopt : std::optional(values[values.size() > 1 ? file : 0]);
}

std::string describe(const sdr::StreamInfo& info) {
  return fmt::format("{}: {} at {:.10g} Msps, centre {}{}", info.name, info.format, info.rate_hz / 1e6,
                     format_frequency(info.center_hz),
                     info.length ? fmt::format(", {:.4g} s", static_cast<double>(*info.length) / info.rate_hz) : "");
}

}  // namespace

std::string_view dynamics_name(sdr::Dynamics dynamics) { return dynamics_names.at(static_cast<std::size_t>(dynamics)); }

void SampleRequest::add_flags(Flags& flags) {
  constexpr double max_s = 1e7;
  flags.arguments("SAMPLES", samples,
                  "A SigMF recording, ION metadata, a WAV or raw file, or - for standard input; or one for each band");
  flags.group("Samples");
  flags.value("--format", "NAME", "ci8, cu8, ci16_le, cf32_le, ri8, ..., or packed ci1, ri2, ci4, ...",
              [this](const std::string& text) {
                for (const std::string_view name : split(text, ',')) formats.emplace_back(name);
              });
  flags.frequencies("--rate", rates_hz, 1e5, 2e9, "Samples per second");
  flags.frequencies("--center", centers_hz, 0, 1e10,
                    "The radio frequency at 0 Hz: carrier minus IF; A,B for two files");
  flags.toggle("--invert-spectrum", options.invert_spectrum, "The samples are I - jQ");
  flags.text("--encoding", "NAME", options.encoding, "How packed bits map to levels: TC, TCA, OB, SM, SMA, ...");
  flags.toggle("--lsb-first", options.lsb_first, "The earliest packed sample lies in the lowest bits");
  flags.text("--stream", "A,B", options.stream, "Which of a recording's streams, by name or number");
  flags.number("--start", "S", options.start_s, 0, max_s, "Seconds to skip");
  flags.number("--duration", "S", options.duration_s, 1e-6, max_s, "Seconds to read");

  flags.group("Search");
  flags.value("--signals", "A,B", "Names such as gps-l1ca, gal-e1 (default: all that the bands hold)",
              [this](const std::string& text) {
                for (const std::string_view name : split(text, ',')) signals.push_back(&dsp::signal_named(name));
                search.signals_named = true;
              });
  flags.choice("--dynamics", {dynamics_names.begin(), dynamics_names.end()}, "How the antenna moves (default vehicle)",
               [this](std::size_t i) { search.dynamics = static_cast<sdr::Dynamics>(i); });
  flags.frequency("--max-doppler", search.max_doppler_hz, 0, 2e5,
                  "Search only this far from the carrier (default: find the oscillator)");
  flags.number("--false-alarm", "P", search.false_alarm, 1e-30, 0.1,
               "Chance of taking noise for a satellite (default 1e-6)");
}

std::vector<double> SampleRequest::carriers_hz() const {
  std::vector<double> carriers;
  for (const dsp::Signal* signal : dsp::all_signals()) {
    if (signals.empty() || std::ranges::count(signals, signal) > 0) carriers.push_back(signal->carrier_hz);
  }
  return carriers;
}

sdr::SampleOptions SampleRequest::options_of(std::size_t file) const {
  sdr::SampleOptions own = options;
  own.format = value_for(file, samples.size(), formats, "--format");
  own.rate_hz = value_for(file, samples.size(), rates_hz, "--rate");
  own.center_hz = value_for(file, samples.size(), centers_hz, "--center");
  return own;
}

sdr::SampleSources SampleRequest::open(Reporter& reporter) const {
  sdr::SampleSources sources;
  for (std::size_t file = 0; file < samples.size(); ++file) {
    for (auto& source : sdr::open_streams(samples[file], options_of(file), carriers_hz(), reporter))
      sources.push_back(std::move(source));
  }
  const std::vector<sdr::StreamInfo> streams = sdr::infos_of(sources);
  std::string names;
  for (const dsp::Signal* signal : sdr::choose_signals(streams, signals)) names += fmt::format(" {}", signal->name);
  for (const sdr::StreamInfo& stream : streams)
    reporter.note(describe(stream) + (&stream == &streams.back() ? "; looking for" + names : ""));
  return sources;
}

sdr::Reopen SampleRequest::reopen() const {
  if (formats.empty() || !std::filesystem::is_regular_file(samples.front())) return {};
  return [this](const std::string& format) {
    static Reporter quiet;
    sdr::SampleOptions other = options_of(0);
    other.format = format;
    other.encoding.reset();
    return std::move(sdr::open_streams(samples.front(), other, carriers_hz(), quiet).front());
  };
}

}  // namespace perigee::apps
