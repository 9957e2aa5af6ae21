#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "dsp/sample_encoding.hpp"

namespace perigee::dsp {

/// One stream of samples laid end to end, I before Q.
struct SampleFormat {
  bool is_real = false;
  /// Of one component.
  int bits = 8;
  Encoding encoding = Encoding::tc;
  /// For components of several bytes.
  bool big_endian = false;
  /// For components that share a byte: the earliest lies in the lowest bits.
  bool lsb_first = false;

  [[nodiscard]] int components() const { return is_real ? 1 : 2; }
  [[nodiscard]] int sample_bits() const { return components() * bits; }
  bool operator==(const SampleFormat&) const = default;
};

/// Reads SigMF's datatypes ("ci16_le") and the packed "ri1" to "ci4". Unsigned types are offset binary.
[[nodiscard]] std::optional<SampleFormat> parse_sample_format(std::string_view name);
/// The cure for a name that `parse_sample_format` refuses.
[[nodiscard]] std::string sample_format_advice(std::string_view name);

/// "ci16_le". The name alone implies the usual encoding and the most significant bit first.
[[nodiscard]] std::string format_name(const SampleFormat& format);
/// The name and whatever departs from it: "ri2, SMA, least significant bit first".
[[nodiscard]] std::string to_string(const SampleFormat& format);

}  // namespace perigee::dsp
