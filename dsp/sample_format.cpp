#include "dsp/sample_format.hpp"

#include <fmt/core.h>

#include <array>
#include <vector>

#include "core/text.hpp"

namespace perigee::dsp {
namespace {

std::vector<SampleFormat> named_formats() {
  using enum Encoding;
  constexpr std::array<std::pair<int, Encoding>, 11> numbers{
      {{1, sign}, {2, tca}, {4, tca}, {8, tc}, {8, ob}, {16, tc}, {16, ob}, {32, tc}, {32, ob}, {32, fp}, {64, fp}}};
  std::vector<SampleFormat> formats;
  for (const auto& [bits, encoding] : numbers) {
    for (const bool is_real : {false, true}) {
      formats.push_back({is_real, bits, encoding});
      if (bits > 8) formats.push_back({is_real, bits, encoding, true});
    }
  }
  return formats;
}

}  // namespace

std::optional<SampleFormat> parse_sample_format(std::string_view name) {
  std::string wanted = to_lower(trim(name));
  if (wanted.ends_with("8_le") || wanted.ends_with("8_be")) wanted.resize(wanted.size() - 3);  // SigMF tolerates these
  for (const SampleFormat& format : named_formats()) {
    if (format_name(format) == wanted) return format;
  }
  return std::nullopt;
}

std::string sample_format_advice(std::string_view name) {
  // Other tools write "cs16" or "sc16" for a signed type, and leave out the byte order.
  std::string guess = to_lower(trim(name));
  if (guess.starts_with("cs") || guess.starts_with("sc")) guess.replace(0, 2, "ci");
  if (guess.starts_with("fc")) guess.replace(0, 2, "cf");
  if (const auto format = parse_sample_format(guess.ends_with('e') ? guess : guess + "_le")) {
    return fmt::format("did you mean {}?", format_name(*format));
  }
  return "write c (complex) or r (real), then i1, i2, i4, i8 or u8, or else i16, u16, i32, u32, f32 or f64 with _le or "
         "_be, as in ci8 or cf32_le";
}

std::string format_name(const SampleFormat& format) {
  const bool is_unsigned = format.encoding == Encoding::ob && format.bits >= 8;
  const char kind = format.encoding == Encoding::fp ? 'f' : is_unsigned ? 'u' : 'i';
  const char* order = format.bits <= 8 ? "" : format.big_endian ? "_be" : "_le";
  return fmt::format("{}{}{}{}", format.is_real ? 'r' : 'c', kind, format.bits, order);
}

std::string to_string(const SampleFormat& format) {
  std::string text = format_name(format);
  const auto usual = parse_sample_format(text);
  if (!usual || usual->encoding != format.encoding) text += fmt::format(", {}", encoding_name(format.encoding));
  if (format.lsb_first) text += ", least significant bit first";
  return text;
}

}  // namespace perigee::dsp
