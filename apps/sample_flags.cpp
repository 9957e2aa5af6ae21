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

/// Reads "40", "auto" or "LNA=32,VGA=20".
sdr::Gain to_gain(const std::string& text) {
  if (to_lower(text) == "auto") return {.automatic = true};
  sdr::Gain gain;
  for (const std::string_view part : split(text, ',')) {
    const std::size_t equals = part.find('=');
    const bool named = equals != std::string_view::npos;
    const auto gain_db = parse_number(named ? part.substr(equals + 1) : part);
    if (!gain_db || (!named && part != text))
      throw UsageError(fmt::format("'{}' will not do; give dB, auto, or each amplifier's as in LNA=32,VGA=20", text));
    gain.stages.emplace_back(named ? trim(part.substr(0, equals)) : "", *gain_db);
  }
  return gain;
}

std::vector<std::size_t> to_channels(const std::string& text) {
  std::vector<std::size_t> channels;
  for (const std::string_view part : split(text, ',')) {
    const std::int64_t channel = parse_integer(part).value_or(-1);
    if (channel < 0 || std::ranges::count(channels, static_cast<std::size_t>(channel)) > 0)
      throw UsageError(fmt::format("'{}' will not do; give different numbers from 0, as in 0,1", text));
    channels.push_back(channel);
  }
  return channels;
}

void add_live_flags(Flags& flags, sdr::LiveOptions& live) {
  sdr::RadioOptions& radio = live.radio;
  flags.group("Radios and network streams");
  flags.value("--gain", "DB", "Or auto, or each amplifier's: LNA=32,VGA=20 (default: high, by the radio)",
              [&](const std::string& text) { radio.gain = to_gain(text); });
  flags.frequency("--bandwidth", radio.bandwidth_hz, 1e5, 2e9, "Of the radio's filter (default: about the rate)");
  flags.toggle("--bias-tee", radio.bias_tee, "Power the antenna through its cable");
  flags.text("--antenna", "NAME", radio.antenna, "The radio's input port");
  flags.text("--clock-source", "NAME", radio.clock_source, "The radio's reference, such as external");
  flags.number("--ppm", "PPM", radio.ppm, -500, 500, "How fast the radio's oscillator runs (default: find out)");
  flags.value("--channels", "A,B", "The radio's channels, from 0, each with its --center",
              [&](const std::string& text) { radio.channels = to_channels(text); });
  flags.number("--buffer", "S", live.buffer_s, 0.5, 3600, "How far the receiver may fall behind (default 10)");
  flags.toggle("--reconnect", live.reconnect, "When a network stream ends, wait for it to come back");
  flags.toggle("--udp-sequence", live.udp_sequence, "Each datagram begins with a 64-bit sequence number");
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
                  "A SigMF recording, ION metadata, a WAV or raw file, - for standard input, soapy:ARGS for a radio, "
                  "or a tcp://, udp:// or rtl_tcp:// address; or one for each band");
  flags.group("Samples");
  flags.value("--format", "NAME", "ci8, cu8, ci16_le, cf32_le, ri8, ..., or packed ci1, ri2, ci4, ...",
              [this](const std::string& text) {
                for (const std::string_view name : split(text, ',')) formats.emplace_back(name);
              });
  flags.frequencies("--rate", rates_hz, 1e5, 2e9, "Samples per second");
  flags.frequencies("--center", centers_hz, 0, 1e10,
                    "The radio frequency at 0 Hz: carrier minus IF; A,B for two files or channels");
  flags.toggle("--invert-spectrum", options.invert_spectrum, "The samples are I - jQ");
  flags.text("--encoding", "NAME", options.encoding, "How packed bits map to levels: TC, TCA, OB, SM, SMA, ...");
  flags.toggle("--lsb-first", options.lsb_first, "The earliest packed sample lies in the lowest bits");
  flags.text("--stream", "A,B", options.stream, "Which of a recording's streams, by name or number");
  flags.number("--start", "S", options.start_s, 0, max_s, "Seconds to skip");
  flags.number("--duration", "S", options.duration_s, 1e-6, max_s, "Seconds to read");
  add_live_flags(flags, options.live);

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

void SampleRequest::attach(Console& console) {
  options.stop = console.stop_token();
  lent = console.lent_samples();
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
  if (lent.contains(samples[file])) own.bytes = lent.at(samples[file]);
  own.live.radio.signals = signals;
  if (samples.size() == 1 && options.live.radio.channels.size() > 1) {
    own.live.radio.centers_hz = centers_hz;
  } else {
    own.center_hz = value_for(file, samples.size(), centers_hz, "--center");
  }
  return own;
}

std::vector<std::filesystem::path> SampleRequest::files() const {
  std::vector<std::filesystem::path> paths(samples.begin(), samples.end());
  std::ranges::replace(paths, "-", "/dev/stdin");
  return paths;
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
  if (std::error_code unknown; formats.empty() || !std::filesystem::is_regular_file(samples.front(), unknown))
    return {};
  return [this](const std::string& format) {
    static Reporter quiet;
    sdr::SampleOptions other = options_of(0);
    other.format = format;
    other.encoding.reset();
    other.recorder.reset();
    return std::move(sdr::open_streams(samples.front(), other, carriers_hz(), quiet).front());
  };
}

}  // namespace perigee::apps
