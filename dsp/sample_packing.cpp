#include "dsp/sample_packing.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace perigee::dsp {
namespace {

/// At -O2 GCC vectorises only loops of a fixed length. Conversion is bound by its stores, so SSE2 or NEON is enough.
constexpr std::size_t run = 32;

/// How far up its byte the `index`th of the components that share it lies.
int shift_in_byte(const SampleFormat& format, int index) {
  return format.lsb_first ? index * format.bits : 8 - (index + 1) * format.bits;
}

int shift_of_byte(const SampleFormat& format, int index) {
  return format.big_endian ? format.bits - 8 * (index + 1) : 8 * index;
}

std::vector<float> make_byte_table(const SampleFormat& format) {
  std::vector<float> table;
  for (unsigned byte = 0; byte < 256; ++byte) {
    for (int i = 0; i < 8 / format.bits; ++i) {
      const unsigned code = byte >> shift_in_byte(format, i) & ((1U << format.bits) - 1);
      table.push_back(static_cast<float>(level_of_code(format.encoding, format.bits, code)));
      if (format.is_real) table.push_back(0);
    }
  }
  return table;
}

template <std::size_t floats_per_byte>
void look_up(const std::vector<float>& table, const std::uint8_t* bytes, std::span<float> floats) {
  const float* rows = table.data();
  for (std::size_t i = 0; i < floats.size(); i += floats_per_byte) {
    std::memcpy(&floats[i], rows + *bytes++ * floats_per_byte, sizeof(float) * floats_per_byte);
  }
}

/// Converts the processor's own numbers in whole runs, and returns how many floats that filled.
template <class Number>
std::size_t widen(const std::uint8_t* bytes, float zero, bool is_real, std::span<float> floats) {
  const std::size_t floats_per_run = is_real ? 2 * run : run;
  std::size_t done = 0;
  for (; done + floats_per_run <= floats.size(); done += floats_per_run, bytes += run * sizeof(Number)) {
    std::array<Number, run> numbers;
    std::memcpy(numbers.data(), bytes, sizeof numbers);
    float* out = &floats[done];
    if (is_real) {
      for (std::size_t i = 0; i < run; ++i) out[2 * i] = static_cast<float>(numbers[i]) - zero, out[2 * i + 1] = 0;
    } else {
      for (std::size_t i = 0; i < run; ++i) out[i] = static_cast<float>(numbers[i]) - zero;
    }
  }
  return done;
}

std::size_t widen_if_native(const SampleFormat& format, const std::uint8_t* bytes, std::span<float> floats) {
  if (format.bits > 8 && format.big_endian != (std::endian::native == std::endian::big)) return 0;
  const auto is = [&](Encoding encoding, int bits) { return format.encoding == encoding && format.bits == bits; };
  if (is(Encoding::tc, 8)) return widen<std::int8_t>(bytes, 0, format.is_real, floats);
  if (is(Encoding::ob, 8)) return widen<std::uint8_t>(bytes, 128, format.is_real, floats);
  if (is(Encoding::tc, 16)) return widen<std::int16_t>(bytes, 0, format.is_real, floats);
  if (is(Encoding::ob, 16)) return widen<std::uint16_t>(bytes, 32768, format.is_real, floats);
  if (is(Encoding::tc, 32)) return widen<std::int32_t>(bytes, 0, format.is_real, floats);
  if (is(Encoding::fp, 32)) return widen<float>(bytes, 0, format.is_real, floats);
  if (is(Encoding::fp, 64)) return widen<double>(bytes, 0, format.is_real, floats);
  return 0;
}

void decode_words(const SampleFormat& format, const std::uint8_t* bytes, std::span<float> floats) {
  for (std::size_t i = 0; i < floats.size();) {
    std::uint64_t code = 0;
    for (int k = 0; k < format.bits / 8; ++k) code |= std::uint64_t{*bytes++} << shift_of_byte(format, k);
    floats[i++] = static_cast<float>(level_of_code(format.encoding, format.bits, code));
    if (format.is_real) floats[i++] = 0;
  }
}

/// Which level is nearest to a value, counted from the lowest.
class Quantiser {
 public:
  explicit Quantiser(const Levels& levels)
      : scale_(1.0 / levels.step),
        offset_(0.5 - static_cast<double>(levels.lowest) * scale_),
        last_(static_cast<double>(levels.highest - levels.lowest) * scale_) {}

  [[nodiscard]] std::int64_t rank(double value) const {
    return static_cast<std::int64_t>(std::min(last_, std::max(0.0, value * scale_ + offset_)));
  }

 private:
  double scale_;
  double offset_;
  double last_;
};

/// Component `i` is `values[i * stride]`.
template <int bits>
void pack_narrow(const SampleFormat& format, const float* values, int stride, std::span<std::uint8_t> bytes) {
  const Levels levels = levels_of(format.encoding, bits);
  std::array<std::array<std::uint8_t, 1 << bits>, 8 / bits> shifted_codes{};
  for (int i = 0; i < 8 / bits; ++i) {
    for (std::int64_t rank = 0, level = levels.lowest; level <= levels.highest; ++rank, level += levels.step) {
      const auto code = code_of_level(format.encoding, bits, level);
      shifted_codes[i][rank] = static_cast<std::uint8_t>(code << shift_in_byte(format, i));
    }
  }
  const Quantiser quantiser(levels);
  for (std::uint8_t& byte : bytes) {
    std::uint8_t packed = 0;
    for (int i = 0; i < 8 / bits; ++i, values += stride) packed |= shifted_codes[i][quantiser.rank(*values)];
    byte = packed;
  }
}

template <class Encode>
void pack_words(const SampleFormat& format, const float* values, int stride, std::span<std::uint8_t> bytes,
                const Encode& encode) {
  const SampleFormat local = format;  // stores of bytes might alias the original
  for (std::size_t i = 0; i < bytes.size(); values += stride) {
    const std::uint64_t code = encode(*values);
    for (int k = 0; k < local.bits / 8; ++k) bytes[i++] = static_cast<std::uint8_t>(code >> shift_of_byte(local, k));
  }
}

void pack_wide(const SampleFormat& format, const float* values, int stride, std::span<std::uint8_t> bytes) {
  if (format.encoding != Encoding::fp) {
    const Levels levels = levels_of(format.encoding, format.bits);
    pack_words(format, values, stride, bytes, [&, quantiser = Quantiser(levels)](float value) {
      return code_of_level(format.encoding, format.bits, levels.lowest + levels.step * quantiser.rank(value));
    });
  } else if (format.bits == 32) {
    pack_words(format, values, stride, bytes, [](float value) { return std::bit_cast<std::uint32_t>(value); });
  } else {
    pack_words(format, values, stride, bytes, [](double value) { return std::bit_cast<std::uint64_t>(value); });
  }
}

}  // namespace

Unpacker::Unpacker(const SampleFormat& format) : format_(format) {
  if (format.bits <= 8) byte_table_ = make_byte_table(format);
}

void Unpacker::unpack(std::span<const std::uint8_t> bytes, std::span<std::complex<float>> samples) const {
  const std::span floats(reinterpret_cast<float*>(samples.data()), 2 * samples.size());
  const std::size_t done = widen_if_native(format_, bytes.data(), floats);
  const std::uint8_t* rest = bytes.data() + done / 2 * format_.sample_bits() / 8;
  switch (byte_table_.size() / 256) {
    case 1: return look_up<1>(byte_table_, rest, floats.subspan(done));
    case 2: return look_up<2>(byte_table_, rest, floats.subspan(done));
    case 4: return look_up<4>(byte_table_, rest, floats.subspan(done));
    case 8: return look_up<8>(byte_table_, rest, floats.subspan(done));
    case 16: return look_up<16>(byte_table_, rest, floats.subspan(done));
    default: return decode_words(format_, rest, floats.subspan(done));
  }
}

void pack_samples(const SampleFormat& format, std::span<const std::complex<float>> samples,
                  std::span<std::uint8_t> bytes) {
  const auto* values = reinterpret_cast<const float*>(samples.data());
  const int stride = format.is_real ? 2 : 1;
  bytes = bytes.first(samples.size() * format.sample_bits() / 8);
  switch (format.bits) {
    case 1: return pack_narrow<1>(format, values, stride, bytes);
    case 2: return pack_narrow<2>(format, values, stride, bytes);
    case 4: return pack_narrow<4>(format, values, stride, bytes);
    case 8: return pack_narrow<8>(format, values, stride, bytes);
    default: return pack_wide(format, values, stride, bytes);
  }
}

}  // namespace perigee::dsp
