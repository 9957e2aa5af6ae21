#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <type_traits>
#include <variant>

#include "core/time.hpp"

namespace perigee::nav {

using BitView = std::span<const std::uint8_t>;
using BitSpan = std::span<std::uint8_t>;

/// The ICDs fix this value of pi for their angles.
inline constexpr double semicircle_rad = 3.1415926535898;

/// The first bit, counted from 1 as in the ICDs, and the length of each piece of a field, high piece first.
using Place = std::array<int, 8>;

enum class Coding : std::uint8_t {
  natural,
  twos_complement,
  /// Two's complement, whose lowest value means "not available".
  signed_or_none,
  /// A first bit of one makes the rest negative.
  sign_magnitude,
  /// The low bits of a week number.
  week,
};

/// One number in a navigation message.
struct Field {
  std::string_view name;
  Place place;
  Coding coding = Coding::natural;
  double scale = 1;

  [[nodiscard]] int length() const;
  /// The bits as they stand, without sign or scale.
  [[nodiscard]] std::uint64_t raw(BitView frame) const;
  [[nodiscard]] int integer(BitView frame) const { return static_cast<int>(value(frame)); }
  [[nodiscard]] double value(BitView frame) const;

  // A week, or a time of week, does not tell the whole: it moves the target to the nearest value that agrees with it.
  void read(BitView frame, double& target) const { target = value(frame); }
  void read(BitView frame, std::optional<double>& target) const;
  void read(BitView frame, int& target) const;
  void read(BitView frame, GpsTime& target) const;

  // A number is rounded to the field's step; a time must lie on it. What does not fit is a `DataError`.
  void write(BitSpan frame, double number) const;
  void write(BitSpan frame, GpsTime time) const;
  /// A field that cannot say "not available" says zero.
  void write(BitSpan frame, const std::optional<double>& number) const;
};

/// The number nearest to `reference` that equals `remainder` modulo `modulus`.
[[nodiscard]] int nearest_congruent(int remainder, int modulus, int reference);

/// A row of a message's table, which ties a field to a member. The encoder and the decoder read the same rows.
template <class Record>
struct FieldRow {
  Field field;
  std::variant<double Record::*, int Record::*, GpsTime Record::*, std::optional<double> Record::*> member;
};

template <class Record>
using Table = std::span<const FieldRow<std::type_identity_t<Record>>>;

template <class Record>
void read_fields(Table<Record> table, BitView frame, Record& record) {
  for (const auto& row : table) std::visit([&](auto member) { row.field.read(frame, record.*member); }, row.member);
}

// Once inlined, GCC 12 warns of uninitialised members of a type that the record does not even have.
template <class Record>
[[gnu::noinline]] void write_fields(Table<Record> table, BitSpan frame, const Record& record) {
  for (const auto& row : table) std::visit([&](auto member) { row.field.write(frame, record.*member); }, row.member);
}

/// A record from a frame, with its truncated weeks and times resolved near those of `near`.
template <class Record>
[[nodiscard]] Record read_record(Table<Record> table, BitView frame, Record near) {
  read_fields(table, frame, near);
  return near;
}

}  // namespace perigee::nav
