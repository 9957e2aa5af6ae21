#include "sdr/input/open.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"
#include "sdr/input/live/live_source.hpp"
#include "sdr/input/live/network_links.hpp"
#include "sdr/input/live/soapy_library.hpp"
#include "sdr/input/live/soapy_link.hpp"
#include "sdr/input/recorded_source.hpp"
#include "sdr/input/recorder.hpp"
#include "sdr/input/recording.hpp"

namespace perigee::sdr {
namespace {

constexpr double min_rate_hz = 1e3;
constexpr double max_frequency_hz = 1e11;
/// Longer than any recording, and short enough that the count of its samples fits an integer.
constexpr double max_time_s = 1e6;

bool is_within(double value, double min, double max) { return value >= min && value <= max; }

void check_options(const SampleOptions& options) {
  const auto check = [](const char* flag, std::optional<double> value, double min, double max, const char* cure) {
    if (value && !is_within(*value, min, max))
      throw UsageError(fmt::format("{} {:g}: out of range; {}", flag, *value, cure));
  };
  check("--rate", options.rate_hz, min_rate_hz, max_frequency_hz, "give samples per second, such as 4e6 or 4M");
  if (options.center_hz != 0.0) {  // zero is direct sampling
    check("--center", options.center_hz, 1e6, max_frequency_hz, "give the radio frequency at 0 Hz, such as 1575.42M");
  }
  check("--start", options.start_s, 0, max_time_s, "give seconds from the first sample");
  check("--duration", options.duration_s, 1e-9, max_time_s, "give a positive number of seconds");
  if (options.format && !dsp::parse_sample_format(*options.format)) {
    throw UsageError(fmt::format("--format {}: there is no such format; {}", *options.format,
                                 dsp::sample_format_advice(*options.format)));
  }
  if (options.encoding && !dsp::parse_encoding(*options.encoding)) {
    throw UsageError(fmt::format("--encoding {}: there is no such encoding; choose from {}", *options.encoding,
                                 dsp::encoding_names()));
  }
}

bool holds(const RecordedStream& stream, double carrier_hz) {
  if (!stream.center_hz || !stream.rate_hz) return true;
  // A real stream's band may lie in the second Nyquist zone.
  const double reach_hz = stream.format.is_real ? *stream.rate_hz : *stream.rate_hz / 2;
  if (!stream.band_center_hz) return std::abs(carrier_hz - *stream.center_hz) < reach_hz;
  const double width_hz = std::min(stream.bandwidth_hz.value_or(*stream.rate_hz), *stream.rate_hz);
  return std::abs(carrier_hz - *stream.band_center_hz) < width_hz / 2;
}

std::string label(const std::vector<RecordedStream>& streams, std::size_t index) {
  const RecordedStream& stream = streams[index];
  const auto center_hz = stream.band_center_hz ? stream.band_center_hz : stream.center_hz;
  return fmt::format("{} ({}{})", index + 1, stream.id, center_hz ? " at " + format_frequency(*center_hz) : "");
}

using Indices = std::vector<std::size_t>;

std::string list_streams(const std::vector<RecordedStream>& streams, const Indices& except = {}) {
  constexpr std::size_t max_listed = 12;
  std::string list;
  for (std::size_t i = 0; i < std::min(streams.size(), max_listed); ++i) {
    if (std::ranges::count(except, i) == 0) list += (list.empty() ? "" : ", ") + label(streams, i);
  }
  return streams.size() > max_listed ? fmt::format("{}, up to {}", list, streams.size()) : list;
}

std::size_t stream_named(const std::vector<RecordedStream>& streams, const std::string& id, const std::string& name) {
  for (std::size_t i = 0; i < streams.size(); ++i) {
    if (to_lower(streams[i].id) == to_lower(id)) return i;
  }
  const auto number = parse_integer(id).value_or(0);
  if (number >= 1 && number <= std::ssize(streams)) return number - 1;
  throw UsageError(fmt::format("{}: there is no stream '{}'; {}", name, id,
                               streams.size() > 1 ? "choose from " + list_streams(streams) : "it has only one"));
}

Indices streams_named(const std::vector<RecordedStream>& streams, const std::string& ids, const std::string& name) {
  if (std::ranges::count(streams, ids, &RecordedStream::id) > 0) return {stream_named(streams, ids, name)};
  Indices chosen;
  for (const std::string_view id : split(ids, ','))
    chosen.push_back(stream_named(streams, std::string(trim(id)), name));
  return chosen;
}

bool begin_together(const RecordedStream& a, const RecordedStream& b) {
  const bool dates_differ = a.start_time && b.start_time && std::abs((*a.start_time - *b.start_time).count()) > 0.05;
  return !a.follows_a_break && !b.follows_a_break && !dates_differ;
}

Indices streams_holding(const std::vector<RecordedStream>& streams, std::span<const double> carriers_hz,
                        const std::string& name) {
  if (streams.size() == 1 || carriers_hz.empty()) return {0};
  Indices chosen;
  for (const double carrier_hz : carriers_hz) {
    if (std::ranges::any_of(chosen, [&](std::size_t i) { return holds(streams[i], carrier_hz); })) continue;
    const auto found = std::ranges::find_if(streams, [&](const RecordedStream& stream) {
      return holds(stream, carrier_hz) && (chosen.empty() || begin_together(stream, streams[chosen.front()]));
    });
    if (found != streams.end()) chosen.push_back(found - streams.begin());
  }
  if (!chosen.empty()) return chosen;
  throw DataError(fmt::format("{}: no stream holds {}; choose other signals, or with --stream one of {}", name,
                              format_frequency(carriers_hz.front()), list_streams(streams)));
}

/// Completes a stream's description from the flags.
class Settler {
 public:
  Settler(const SampleOptions& options, const std::string& name, Reporter& reporter)
      : options_(options), name_(name), reporter_(reporter) {}

  void settle(RecordedStream& stream, bool is_raw, std::span<const double> carriers_hz) const {
    settle_format(stream, is_raw);
    settle_rate(stream);
    settle_center(stream, carriers_hz);
    if (options_.invert_spectrum) invert_spectrum(stream, carriers_hz);
  }

 private:
  void settle_format(RecordedStream& stream, bool is_raw) const {
    if (is_raw && !options_.format) {
      fail(fmt::format("no metadata describes these samples; give --format, such as ci8 or cf32_le{}",
                       options_.rate_hz ? "" : ", and --rate"));
    }
    dsp::SampleFormat format = dsp::parse_sample_format(options_.format.value_or("")).value_or(stream.format);
    format.lsb_first |= options_.lsb_first;
    if (!stream.blocks.empty() && format != stream.format) {
      fail("--format and --lsb-first cannot describe a stream that shares its file; correct the metadata instead");
    }
    format.encoding = dsp::parse_encoding(options_.encoding.value_or("")).value_or(format.encoding);
    if (options_.lsb_first && format.bits >= 8) {
      fail(fmt::format("--lsb-first orders the samples within a byte, which {} does not pack; leave it out",
                       format_name(format)));
    }
    if (!dsp::encoding_fits(format.encoding, format.bits)) {
      fail(fmt::format("--encoding {} is not defined for {}-bit samples; choose another",
                       dsp::encoding_name(format.encoding), format.bits));
    }
    if (!is_raw && format != stream.format) note_override("the format", to_string(format), to_string(stream.format));
    stream.format = format;
  }

  void settle_rate(RecordedStream& stream) const {
    override_frequency("--rate", options_.rate_hz, stream.rate_hz);
    if (!stream.rate_hz) fail("the sample rate is not known; give --rate, such as --rate 4M");
    if (!is_within(*stream.rate_hz, min_rate_hz, max_frequency_hz)) {
      throw DataError(fmt::format("{}: the metadata's sample rate of {:g} Hz cannot be right; give --rate", name_,
                                  *stream.rate_hz));
    }
  }

  void settle_center(RecordedStream& stream, std::span<const double> carriers_hz) const {
    if (options_.center_hz && stream.center_hz && stream.band_center_hz) {
      *stream.band_center_hz += *options_.center_hz - *stream.center_hz;
    }
    override_frequency("--center", options_.center_hz, stream.center_hz);
    if (options_.center_hz == 0.0 && !stream.format.is_real) {
      fail("--center is the radio frequency at 0 Hz, not the intermediate frequency; give one such as 1575.42M");
    }
    if (stream.center_hz) return;
    if (stream.format.is_real || carriers_hz.empty()) {
      fail("the radio frequency at 0 Hz is not known; give --center, the carrier minus the intermediate frequency");
    }
    stream.center_hz = carriers_hz.front();
    reporter_.note(fmt::format("{}: taken as centred on {}; give --center if it is not", name_,
                               format_frequency(carriers_hz.front())));
  }

  void invert_spectrum(RecordedStream& stream, std::span<const double> carriers_hz) const {
    Orientation& orientation = stream.orientation;
    if (!stream.format.is_real) {
      if (orientation != Orientation{})
        reporter_.note(name_ + ": --invert-spectrum acts on top of the metadata's own signs");
      orientation.negate_q = !orientation.negate_q;
      return;
    }
    // Real samples hold each signal both ways up, so inverting them means looking on the other side of 0 Hz.
    if (!stream.center_hz || (!stream.band_center_hz && carriers_hz.empty())) {
      fail(
          "real samples have no Q to negate; leave out --invert-spectrum and give --center as the carrier plus the IF");
    }
    const auto distance = [&](double carrier_hz) { return std::abs(carrier_hz - *stream.center_hz); };
    const auto likely_carrier_hz = [&] {
      const bool first_in_reach =
          *stream.center_hz == 0 || distance(carriers_hz.front()) < 4 * stream.rate_hz.value_or(0);
      return first_in_reach ? carriers_hz.front() : std::ranges::min(carriers_hz, {}, distance);
    };
    const double pivot_hz = stream.band_center_hz ? *stream.band_center_hz : likely_carrier_hz();
    stream.center_hz = stream.band_center_hz ? 2 * pivot_hz - *stream.center_hz : pivot_hz + distance(pivot_hz);
    reporter_.note(fmt::format("{}: inverted about {}, so 0 Hz is {}", name_, format_frequency(pivot_hz),
                               format_frequency(*stream.center_hz)));
  }

  [[noreturn]] void fail(const std::string& cause_and_cure) const { throw UsageError(name_ + ": " + cause_and_cure); }

  void note_override(const char* what, const std::string& flag, const std::string& metadata) const {
    reporter_.note(fmt::format("{}: {} {} overrides the metadata's {}", name_, what, flag, metadata));
  }

  void override_frequency(const char* flag, std::optional<double> given_hz, std::optional<double>& value_hz) const {
    if (!given_hz) return;
    if (value_hz && *value_hz != *given_hz)
      note_override(flag, format_frequency(*given_hz), format_frequency(*value_hz));
    value_hz = given_hz;
  }

  const SampleOptions& options_;
  const std::string& name_;
  Reporter& reporter_;
};

SampleRange range_of(const SampleOptions& options, double rate_hz) {
  SampleRange range{.first = std::llround(options.start_s * rate_hz)};
  if (options.duration_s) range.count = std::max(std::llround(*options.duration_s * rate_hz), 1LL);
  return range;
}

struct Opening {
  std::string name;
  RecordedStream stream;
  SampleRange range;
  std::optional<InputFile> file;
};

/// Refuses a flag that would have no effect. `kind` is "soapy", an address's scheme, or empty for a file or a pipe.
void check_flags_apply(const std::string& name, const std::string& kind, const SampleOptions& options) {
  const auto check = [&](const char* flag, bool given, bool applies, const char* to) {
    if (given && !applies) throw UsageError(fmt::format("{}: {} is only for {}; leave it out", name, flag, to));
  };
  const RadioOptions& radio = options.live.radio;
  const bool is_soapy = kind == "soapy";
  const bool is_radio = is_soapy || kind == "rtl_tcp";
  check("--gain", radio.gain.has_value(), is_radio, "a radio");
  check("--bias-tee", radio.bias_tee, is_radio, "a radio");
  check("--ppm", radio.ppm.has_value(), is_radio, "a radio");
  check("--bandwidth", radio.bandwidth_hz.has_value(), is_soapy, "a SoapySDR radio");
  check("--antenna", radio.antenna.has_value(), is_soapy, "a SoapySDR radio");
  check("--clock-source", radio.clock_source.has_value(), is_soapy, "a SoapySDR radio");
  check("--channels", !radio.channels.empty(), is_soapy, "a SoapySDR radio");
  check("--encoding", options.encoding.has_value(), !is_radio, "samples whose format is not known");
  check("--lsb-first", options.lsb_first, !is_radio, "samples whose format is not known");
  check("--stream", options.stream.has_value(), kind.empty(), "a recording");
  check("--udp-sequence", options.live.udp_sequence, kind == "udp", "udp://");
  check("--reconnect", options.live.reconnect, !kind.empty(), "a network stream");
  check("--buffer", options.live.buffer_s.has_value(), !kind.empty(), "a radio or a network stream");
}

LiveInput open_live(const std::string& samples, const SampleOptions& options, std::span<const double> carriers_hz,
                    Reporter& reporter) {
  const auto oriented = [&](LiveInput radio) {
    for (RecordedStream& stream : radio.streams) stream.orientation.negate_q = options.invert_spectrum;
    return radio;
  };
  const std::string name = shown_name(samples);
  if (samples.starts_with(soapy_prefix)) {
    check_flags_apply(name, "soapy", options);
    return oriented(open_soapy(samples, options, reporter));
  }
  constexpr std::uint16_t rtl_tcp_port = 1234;
  const std::string scheme = to_lower(samples.substr(0, samples.find(':')));
  if (scheme != "tcp" && scheme != "udp" && scheme != "rtl_tcp")
    throw UsageError(name +
                     ": samples cannot come from there; use tcp://, udp:// or rtl_tcp://, or pipe them in as '-'");
  check_flags_apply(name, scheme, options);
  if (scheme == "rtl_tcp") return oriented(open_rtl_tcp(parse_address(samples, rtl_tcp_port), options, reporter));

  const Address address = parse_address(samples);
  RecordedStream stream;
  Settler(options, name, reporter).settle(stream, true, carriers_hz);
  return scheme == "tcp" ? open_tcp(address, stream, options, reporter) : open_udp(address, stream, options, reporter);
}

void start_recording(Opening& opening, const std::shared_ptr<Recorder>& recorder) {
  if (!opening.file || opening.file->size())
    throw UsageError(opening.name + ": --record is for a radio, a network stream or a pipe; copy this file instead");
  RecordedStream kept = opening.stream;
  const auto first = static_cast<double>(opening.range.first);
  if (kept.start_time) kept.start_time = *kept.start_time + Seconds{first / kept.rate_hz.value_or(1)};
  const std::int64_t first_byte = kept.extents.front().offset + opening.range.first * kept.format.sample_bits() / 8;
  opening.file = recorded(std::move(*opening.file), first_byte, recorder, recorder->add(kept, opening.name));
}

}  // namespace

bool is_live(std::string_view samples) { return samples.starts_with(soapy_prefix) || is_address(samples); }

std::string shown_name(const std::string& samples) {
  if (samples.starts_with(soapy_prefix)) return without_secrets(samples);
  return is_address(samples) ? without_credentials(samples) : samples;
}

SampleSources open_streams(const std::string& samples, const SampleOptions& options,
                           std::span<const double> wanted_carriers_hz, Reporter& reporter) {
  check_options(options);
  if (is_live(samples)) {
    LiveInput input = open_live(samples, options, wanted_carriers_hz, reporter);
    const SampleRange range = range_of(options, input.streams.front().rate_hz.value_or(0));
    return read_live(std::move(input), range, options, reporter);
  }
  const std::string file = display_name(samples);
  check_flags_apply(file, "", options);
  Recording recording =
      options.bytes ? Recording{{RecordedStream{.extents = {{samples}}}}, true, InputFile(samples, *options.bytes)}
                    : identify_recording(samples, !options.format, reporter, options.stop);
  const auto& streams = recording.streams;
  Indices chosen = options.stream ? streams_named(streams, *options.stream, file)
                                  : streams_holding(streams, wanted_carriers_hz, file);
  // These describe one stream.
  if (!options.stream && (options.center_hz || options.rate_hz || options.format)) chosen.resize(1);
  if (chosen.size() < streams.size()) {
    std::vector<std::string> labels(chosen.size());
    std::ranges::transform(chosen, labels.begin(), [&](std::size_t index) { return label(streams, index); });
    reporter.note(fmt::format("{}: reading stream {}; --stream can choose {}", file, fmt::join(labels, " and "),
                              list_streams(streams, chosen)));
  }

  std::vector<Opening> openings;
  for (const std::size_t index : chosen) {
    RecordedStream stream = streams[index];
    const std::string name = streams.size() > 1 ? fmt::format("{} ({})", file, stream.id) : file;
    for (const std::string& note : stream.notes) reporter.note(note);
    Settler(options, name, reporter).settle(stream, recording.is_raw, wanted_carriers_hz);
    const SampleRange range = range_of(options, stream.rate_hz.value_or(0));
    if (recording.pipe)
      recording.open_file = recording.pipe->open(index, range.first * stream.format.sample_bits() / 8);
    openings.push_back({name, std::move(stream), range, std::exchange(recording.open_file, std::nullopt)});
    if (options.recorder) start_recording(openings.back(), options.recorder);
  }
  // A source reads as soon as it is made, and a pipe must know by then which of its streams to keep.
  SampleSources sources;
  for (auto& [name, stream, range, open_file] : openings)
    sources.push_back(read_stream(name, stream, range, std::move(open_file), reporter));
  return sources;
}

}  // namespace perigee::sdr
