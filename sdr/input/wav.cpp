#include "sdr/input/wav.hpp"

#include <fmt/core.h>

#include <map>

#include "core/error.hpp"

namespace perigee::sdr {
namespace {

/// Zero beyond the end of the chunk.
std::int64_t number_at(std::string_view chunk, std::size_t offset, std::size_t bytes) {
  if (offset + bytes > chunk.size()) return 0;
  std::uint64_t number = 0;
  while (bytes-- > 0) number = number << 8 | static_cast<unsigned char>(chunk[offset + bytes]);
  return static_cast<std::int64_t>(number & ((std::uint64_t{1} << 60) - 1));
}

dsp::SampleFormat format_of(std::string_view chunk, const std::string& name) {
  constexpr int pcm = 1;
  constexpr int ieee_float = 3;
  constexpr int extensible = 0xfffe;
  const auto tag = number_at(chunk, number_at(chunk, 0, 2) == extensible ? 24 : 0, 2);
  const auto channels = number_at(chunk, 2, 2);
  const auto bits = static_cast<int>(number_at(chunk, 14, 2));
  const auto encoding = tag == ieee_float ? dsp::Encoding::fp : bits == 8 ? dsp::Encoding::ob : dsp::Encoding::tc;
  if ((tag != pcm && tag != ieee_float) || channels < 1 || channels > 2 || bits % 8 != 0 ||
      !dsp::encoding_fits(encoding, bits)) {
    throw DataError(
        fmt::format("{}: a WAV file of type {} with {} channels of {} bits is not radio samples; save it as "
                    "PCM or floating point with one or two channels",
                    name, tag, channels, bits));
  }
  return {.is_real = channels == 1, .bits = bits, .encoding = encoding};
}

/// SpectraVue's chunk, which HDSDR and SDRuno also write: two Windows SYSTEMTIMEs, then the centre frequency. Other
/// programs put XML under the same name, which does not pass for a date.
void read_auxiliary(std::string_view chunk, RecordedStream& stream) {
  const auto field = [&](std::size_t index) { return static_cast<int>(number_at(chunk, 2 * index, 2)); };
  const Calendar start{field(0), field(1), field(3), field(4), field(5), field(6) + field(7) / 1000.0};
  if (!start.valid() || start.year < 1980) return;
  stream.start_time = GpsTime::from_utc(start);
  if (const auto center_hz = number_at(chunk, 32, 4); center_hz > 0) stream.center_hz = static_cast<double>(center_hz);
}

}  // namespace

bool is_wav(std::string_view head) {
  const bool is_riff = head.starts_with("RIFF") || head.starts_with("RF64") || head.starts_with("BW64");
  return is_riff && head.size() >= 12 && head.substr(8, 4) == "WAVE";
}

RecordedStream describe_wav(const std::filesystem::path& path, std::string_view head,
                            std::optional<std::int64_t> file_size, Reporter& reporter) {
  const std::string name = display_name(path);
  std::map<std::string_view, std::string_view> chunks;
  std::size_t at = 12;
  while (at + 8 <= head.size() && head.substr(at, 4) != "data") {
    const std::size_t size = number_at(head, at + 4, 4);
    chunks[head.substr(at, 4)] = head.substr(at + 8, size);
    at += 8 + size + size % 2;
  }
  if (at + 8 > head.size() || !chunks.contains("fmt ")) {
    throw DataError(name + ": the WAV header is cut short or damaged; record or copy it again");
  }
  RecordedStream stream{.format = format_of(chunks["fmt "], name)};
  if (const auto rate_hz = number_at(chunks["fmt "], 4, 4); rate_hz > 0) stream.rate_hz = static_cast<double>(rate_hz);
  read_auxiliary(chunks["auxi"], stream);

  // A recorder that writes to a pipe, is killed or passes 4 GB cannot give the size. Trailing tags are short.
  constexpr std::int64_t max_trailer_bytes = 1 << 20;
  const auto offset = static_cast<std::int64_t>(at + 8);
  const auto bytes = chunks.contains("ds64") ? number_at(chunks["ds64"], 8, 8) : number_at(head, at + 4, 4);
  const bool too_few = file_size && *file_size - offset - bytes > max_trailer_bytes;
  const bool unknown = bytes == 0 || bytes == 0xffffffff;
  if (too_few && !unknown) reporter.warn(name + ": the file is longer than its WAV header says; reading all of it");
  stream.extents = {{path, offset, too_few || unknown ? std::nullopt : std::optional(bytes)}};
  return stream;
}

}  // namespace perigee::sdr
