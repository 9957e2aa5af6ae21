#include "sdr/input/sigmf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/text_file.hpp"

namespace perigee::sdr {
namespace {

using Json = nlohmann::json;
namespace fs = std::filesystem;

/// Far above any real count of samples or bytes, and low enough that sums and products cannot overflow.
constexpr double max_count = 1e13;
constexpr int max_channels = 256;
/// Times that a busy computer wrote wander by this much although no sample was lost.
constexpr double clock_jitter_s = 0.05;

/// A JSON object whose faults name the file and the key.
class Object {
 public:
  Object(const Json& json, const fs::path& path) : json_(json), path_(path) {}

  [[noreturn]] void fail(const char* key, std::string_view cause_and_cure) const {
    throw DataError(fmt::format("{}: {} {}", path_.string(), key, cause_and_cure));
  }

  /// Null if the key is absent.
  const Json* find(const char* key, bool (Json::*is_kind)() const, const char* kind) const {
    const auto found = json_.find(key);
    if (found == json_.end() || found->is_null()) return nullptr;
    if (!(*found.*is_kind)()) fail(key, fmt::format("holds a JSON {}; make it {}", found->type_name(), kind));
    return &*found;
  }

  std::optional<std::string> text(const char* key) const {
    const Json* value = find(key, &Json::is_string, "a string");
    return value ? std::optional(value->get<std::string>()) : std::nullopt;
  }

  std::optional<double> number(const char* key) const {
    const Json* value = find(key, &Json::is_number, "a number");
    return value ? std::optional(value->get<double>()) : std::nullopt;
  }

  std::optional<std::int64_t> count(const char* key, double max = max_count) const {
    const auto value = number(key);
    if (!value) return std::nullopt;
    if (*value < 0 || *value > max || *value != std::floor(*value)) {
      fail(key, fmt::format("is {}; make it a whole number from 0 to {:g}", *value, max));
    }
    return static_cast<std::int64_t>(*value);
  }

  bool flag(const char* key) const {
    const Json* value = find(key, &Json::is_boolean, "true or false");
    return value != nullptr && value->get<bool>();
  }

  std::optional<Object> object(const char* key) const {
    const Json* value = find(key, &Json::is_object, "an object");
    return value ? std::optional(Object(*value, path_)) : std::nullopt;
  }

  std::vector<Object> list(const char* key) const {
    std::vector<Object> items;
    if (const Json* array = find(key, &Json::is_array, "an array")) {
      for (const Json& item : *array) items.emplace_back(item, path_);
    }
    return items;
  }

  [[nodiscard]] const Json& json() const { return json_; }
  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  const Json& json_;
  const fs::path& path_;
};

Json parse_file(const fs::path& path) {
  const std::string text = nav::read_text_file(path);
  try {
    return Json::parse(text);
  } catch (const Json::parse_error& error) {
    const auto line = 1 + std::ranges::count(std::string_view(text).substr(0, error.byte - 1), '\n');
    throw DataError(
        fmt::format("{}:{}: this is not valid JSON; mend the line or copy the file again", path.string(), line));
  } catch (const Json::out_of_range&) {
    throw DataError(path.string() + ": a number is too large; correct it");
  }
}

dsp::SampleFormat format_of(const Object& global) {
  const char* key = global.text("perigee:datatype") ? "perigee:datatype" : "core:datatype";
  const auto name = global.text(key);
  if (!name) global.fail(key, "is missing; add it to \"global\"");
  auto format = dsp::parse_sample_format(*name);
  if (!format)
    global.fail(key, fmt::format("'{}' is not a sample format; {}", *name, dsp::sample_format_advice(*name)));
  if (const auto text = global.text("perigee:encoding")) {
    const auto encoding = dsp::parse_encoding(*text);
    if (!encoding || !dsp::encoding_fits(*encoding, format->bits)) {
      global.fail("perigee:encoding", fmt::format("'{}' is not an encoding of {}; correct it", *text, *name));
    }
    format->encoding = *encoding;
  }
  format->lsb_first = global.flag("perigee:lsb_first") && format->bits < 8;
  return *format;
}

struct Capture {
  /// Counted from the first sample of the data file.
  std::int64_t sample = 0;
  std::int64_t header_bytes = 0;
  std::optional<std::int64_t> global_index;
  std::optional<double> center_hz;
  std::optional<GpsTime> time;
  /// One unit of the time's last digit.
  double time_resolution_s = 1;
  /// What Perigee met before it while receiving. The stream goes on across it.
  std::optional<Gap> gap;
};

Capture capture_of(const Object& object, Reporter& reporter) {
  Capture capture{.sample = object.count("core:sample_start").value_or(0),
                  .header_bytes = object.count("core:header_bytes", 1e9).value_or(0),
                  .global_index = object.count("core:global_index", 4e18)};
  // Zero is what recorders write when nobody told them the frequency.
  if (const auto center_hz = object.number("core:frequency"); center_hz > 0) capture.center_hz = center_hz;
  if (const auto cause = object.text("perigee:gap"))
    capture.gap = {.length = object.count("perigee:gap_samples", 1e11), .cause = *cause};
  const auto text = object.text("core:datetime");
  if (!text) return capture;
  const auto utc = parse_iso8601(*text);
  if (!utc) {
    reporter.warn(
        fmt::format("{}: core:datetime '{}' is not an ISO 8601 time; ignoring it", object.path().string(), *text));
  } else if (utc->year >= 1980) {
    capture.time = GpsTime::from_utc(*utc);
    const auto point = std::min(text->find('.'), text->size() - 1);
    const auto decimals = std::min(text->find_first_not_of("0123456789", point + 1), text->size()) - point - 1;
    capture.time_resolution_s = std::pow(10.0, -static_cast<double>(decimals));
  }
  return capture;
}

/// What is added to the data file's own sample numbers in the metadata. Writers differ on whether core:offset is.
std::int64_t index_offset(const Object& root, const Object& global) {
  const auto captures = root.list("captures");
  const auto offset = global.count("core:offset").value_or(0);
  return !captures.empty() && captures.front().count("core:sample_start") >= offset ? offset : 0;
}

std::vector<Capture> captures_of(const Object& root, std::int64_t offset, Reporter& reporter) {
  std::vector<Capture> captures;
  for (const Object& object : root.list("captures")) {
    Capture capture = capture_of(object, reporter);
    capture.sample -= offset;
    if (!captures.empty() && capture.sample < captures.back().sample) {
      object.fail("core:sample_start", "goes backwards; put the captures in order");
    }
    captures.push_back(capture);
  }
  if (captures.empty()) captures.emplace_back();
  return captures;
}

/// How much later `next` is stamped than the samples since `first` account for. Zero if the digits cannot tell.
double time_jump_s(const Capture& first, const Capture& next, std::optional<double> rate_hz) {
  if (!first.time || !next.time || !rate_hz) return 0;
  const double jump_s = (*next.time - *first.time).count() - static_cast<double>(next.sample - first.sample) / *rate_hz;
  return std::abs(jump_s) > std::max({first.time_resolution_s, next.time_resolution_s, 1 / *rate_hz}) ? jump_s : 0;
}

/// Why `next` does not continue the run that `first` began, if it does not.
std::optional<std::string> find_break(const Capture& first, const Capture& next, std::optional<double> rate_hz) {
  if (next.center_hz && next.center_hz != first.center_hz) return "a retune to " + format_frequency(*next.center_hz);
  if (next.gap) return std::nullopt;
  if (next.global_index) {
    const auto lost = (*next.global_index - next.sample) - (first.global_index.value_or(first.sample) - first.sample);
    if (lost != 0) return fmt::format("a gap of {} samples", lost);
  } else if (const double jump_s = time_jump_s(first, next, rate_hz); std::abs(jump_s) > clock_jitter_s) {
    return fmt::format("a gap of {:g} s", jump_s);
  }
  return std::nullopt;
}

void add_gap(std::vector<Gap>& gaps, Gap gap, std::int64_t position, const Object& root) {
  if (!gaps.empty() && gaps.back().position == position)
    root.fail("perigee:gap", "comes twice at one sample; keep one");
  gap.position = position;
  gaps.push_back(std::move(gap));
}

/// Splits the captures into unbroken runs, each a copy of `common` with its own extents, centre and time.
std::vector<RecordedStream> runs_of(const std::vector<Capture>& captures, const RecordedStream& common,
                                    int bits_per_instant, const Object& root, Reporter& reporter) {
  std::vector<RecordedStream> runs;
  std::vector<std::string> warnings;
  const Capture* first = nullptr;
  std::int64_t run_start = 0;
  std::int64_t header_bytes = 0;
  for (const Capture& capture : captures) {
    const auto cause = first ? find_break(*first, capture, common.rate_hz) : std::nullopt;
    if (cause) {
      warnings.push_back(fmt::format("{} at sample {} splits the recording into parts; choose one with --stream",
                                     *cause, capture.sample));
    } else if (first && capture.gap) {
      add_gap(runs.back().gaps, *capture.gap, capture.sample - run_start, root);
      first = &capture;
    } else if (first && !capture.global_index && time_jump_s(*first, capture, common.rate_hz) != 0) {
      warnings.push_back(fmt::format("the time at sample {} is off by {:g} s; reading on, but samples may be missing",
                                     capture.sample, time_jump_s(*first, capture, common.rate_hz)));
    }
    if (first && !cause && capture.header_bytes == 0) continue;

    const std::int64_t bit = capture.sample * bits_per_instant;
    if (bit % 8 != 0) root.fail("core:sample_start", fmt::format("{} lies inside a byte; correct it", capture.sample));
    if (first) runs.back().extents.back().bytes = header_bytes + bit / 8 - runs.back().extents.back().offset;
    if (!first || cause) {
      RecordedStream run = common;
      run.extents.clear();
      run.center_hz = capture.center_hz || !first ? capture.center_hz : runs.back().center_hz;
      run.start_time = capture.time;
      runs.push_back(run);
      run_start = capture.sample;
      first = &capture;
    }
    header_bytes += capture.header_bytes;
    runs.back().extents.push_back({common.extents.front().path, header_bytes + bit / 8});
  }
  constexpr std::size_t max_warnings = 3;
  if (warnings.size() > max_warnings + 1) {
    warnings[max_warnings] = fmt::format("{} more captures are like those", warnings.size() - max_warnings);
    warnings.resize(max_warnings + 1);
  }
  for (const auto& warning : warnings) reporter.warn(fmt::format("{}: {}", root.path().string(), warning));
  return runs;
}

fs::path data_path_of(const Object& global) {
  if (global.flag("core:metadata_only")) global.fail("core:metadata_only", "says it has no samples; get the data file");
  if (const auto name = global.text("core:dataset")) return global.path().parent_path() / *name;
  return fs::path(global.path()).replace_extension(".sigmf-data");
}

/// SigMF gives no length, but the last capture or annotation shows a file that is cut short.
void bound_last_extent(Extent& extent, const Object& root, const Object& global, const std::vector<Capture>& captures,
                       int bits_per_instant) {
  std::int64_t samples = captures.back().sample;
  const std::int64_t offset = index_offset(root, global);
  for (const Object& annotation : root.list("annotations")) {
    const auto count =
        annotation.count("perigee:sample_count").value_or(annotation.count("core:sample_count").value_or(0));
    samples = std::max(samples, annotation.count("core:sample_start").value_or(0) - offset + count);
  }
  std::int64_t implied_end = samples * bits_per_instant / 8;
  for (const Capture& capture : captures) implied_end += capture.header_bytes;
  std::error_code unknown;
  const auto size = static_cast<std::int64_t>(fs::file_size(extent.path, unknown));
  const std::int64_t trailer = global.count("core:trailing_bytes").value_or(0);
  if (!unknown) extent.bytes = std::max(implied_end, size - trailer) - extent.offset;
}

std::vector<RecordedStream> describe_recording(const Object& root, Reporter& reporter) {
  const auto global = root.object("global");
  if (!global) root.fail("\"global\"", "is missing, so this is not SigMF metadata; check that it is the right file");
  for (const Object& extension : global->list("core:extensions")) {
    const auto name = extension.text("name").value_or("");
    if (name == "perigee" || extension.flag("optional")) continue;
    reporter.warn(
        fmt::format("{}: the extension '{}' is required but unknown; reading without it", root.path().string(), name));
  }
  const RecordedStream common{.extents = {{data_path_of(*global)}},
                              .format = format_of(*global),
                              .orientation = {.negate_q = global->flag("perigee:inverted")},
                              .rate_hz = global->number("core:sample_rate"),
                              .band_center_hz = global->number("perigee:band_center_hz"),
                              .bandwidth_hz = global->number("perigee:bandwidth_hz"),
                              .full_scale = global->number("perigee:full_scale")};
  const auto channels = static_cast<int>(global->count("core:num_channels", max_channels).value_or(1));
  if (channels == 0) global->fail("core:num_channels", "is 0; make it at least 1");

  const int bits_per_instant = channels * common.format.sample_bits();
  const auto captures = captures_of(root, index_offset(root, *global), reporter);
  auto runs = runs_of(captures, common, bits_per_instant, root, reporter);
  bound_last_extent(runs.back().extents.back(), root, *global, captures, bits_per_instant);

  std::vector<RecordedStream> streams;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (int channel = 0; channel < channels; ++channel) {
      RecordedStream& stream = streams.emplace_back(runs[run]);
      stream.id = root.path().stem().string();
      if (runs.size() > 1) stream.id += fmt::format("/part{}", run + 1);
      stream.follows_a_break = run > 0;
      if (channels == 1) continue;
      stream.id += fmt::format("/channel{}", channel + 1);
      stream.blocks = {{interleaved_pattern(common.format, channel, channels)}};
    }
  }
  return streams;
}

std::vector<RecordedStream> describe_collection(const Object& collection, Reporter& reporter) {
  std::vector<RecordedStream> streams;
  for (const Object& member : collection.list("core:streams")) {
    const Json& json = member.json();  // [name, hash] before SigMF 1.1
    const bool is_pair = json.is_array() && !json.empty() && json.front().is_string();
    const auto name = is_pair ? json.front().get<std::string>() : member.text("name");
    if (!name) collection.fail("core:streams", "has an entry without a name; give it the recording's");
    const fs::path path =
        collection.path().parent_path() / (name->ends_with(".sigmf-meta") ? *name : *name + ".sigmf-meta");
    const auto found = describe_recording(Object(parse_file(path), path), reporter);
    streams.insert(streams.end(), found.begin(), found.end());
  }
  if (streams.empty()) collection.fail("core:streams", "lists no recording; name a .sigmf-meta file instead");
  return streams;
}

}  // namespace

std::vector<RecordedStream> describe_sigmf(const fs::path& path, Reporter& reporter) {
  const Json json = parse_file(path);
  const Object root(json, path);
  const auto collection = root.object("collection");
  return collection ? describe_collection(*collection, reporter) : describe_recording(root, reporter);
}

}  // namespace perigee::sdr
