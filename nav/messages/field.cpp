#include "nav/messages/field.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"

namespace perigee::nav {
namespace {

bool is_signed(Coding coding) { return coding != Coding::natural && coding != Coding::week; }

std::uint64_t top_bit(const Field& field) { return std::uint64_t{1} << (field.length() - 1); }

void write_raw(const Field& field, BitSpan frame, std::uint64_t bits) {
  int shift = field.length();
  for (std::size_t piece = 0; piece < field.place.size(); piece += 2) {
    for (int i = 0; i < field.place[piece + 1]; ++i) frame[field.place[piece] - 1 + i] = (bits >> --shift) & 1;
  }
}

}  // namespace

int Field::length() const { return place[1] + place[3] + place[5] + place[7]; }

std::uint64_t Field::raw(BitView frame) const {
  std::uint64_t bits = 0;
  for (std::size_t piece = 0; piece < place.size(); piece += 2) {
    for (int i = 0; i < place[piece + 1]; ++i) bits = bits << 1 | frame[place[piece] - 1 + i];
  }
  return bits;
}

double Field::value(BitView frame) const {
  const auto bits = static_cast<double>(raw(frame));
  if (!is_signed(coding) || frame[place[0] - 1] == 0) return bits * scale;
  const double span = std::ldexp(1.0, length());
  return (coding == Coding::sign_magnitude ? span / 2 - bits : bits - span) * scale;
}

void Field::read(BitView frame, std::optional<double>& target) const {
  const bool none = coding == Coding::signed_or_none && raw(frame) == top_bit(*this);
  target = none ? std::nullopt : std::optional(value(frame));
}

void Field::read(BitView frame, int& target) const {
  target = coding == Coding::week ? nearest_congruent(integer(frame), 1 << length(), target) : integer(frame);
}

void Field::read(BitView frame, GpsTime& target) const {
  if (coding == Coding::week) {
    int week = target.week();
    read(frame, week);
    target = GpsTime::from_week(week, target.seconds_of_week());
  } else {
    target = target.nearest_with_seconds_of_week(value(frame));
  }
}

void Field::write(BitSpan frame, double number) const {
  const double span = std::ldexp(1.0, length());
  const double highest = (is_signed(coding) ? span / 2 : span) - 1;
  const double lowest = coding == Coding::twos_complement ? -span / 2 : is_signed(coding) ? -highest : 0;
  double steps = std::round((coding == Coding::week ? std::fmod(number, span) : number) / scale);
  // An angle may round to half a turn, which is one step more than its field holds.
  if (std::abs(steps) == span / 2 && span / 2 * scale == semicircle_rad) steps = std::clamp(steps, lowest, highest);
  if (!(steps >= lowest && steps <= highest)) {
    throw DataError(fmt::format("{} is {:.12g}, which does not fit its {} bits; keep it from {:.12g} to {:.12g}", name,
                                number, length(), lowest * scale, highest * scale));
  }
  const double coded = coding == Coding::sign_magnitude && steps < 0 ? span / 2 - steps : steps;
  write_raw(*this, frame, static_cast<std::uint64_t>(static_cast<std::int64_t>(coded)));
}

void Field::write(BitSpan frame, const std::optional<double>& number) const {
  if (!number && coding == Coding::signed_or_none) return write_raw(*this, frame, top_bit(*this));
  write(frame, number.value_or(0));
}

void Field::write(BitSpan frame, GpsTime time) const {
  if (coding != Coding::week && std::fmod(time.seconds_of_week(), scale) != 0) {
    throw DataError(fmt::format("{} is {} s into the week, which the message cannot say; make it a multiple of {} s",
                                name, time.seconds_of_week(), scale));
  }
  write(frame, coding == Coding::week ? time.week() : time.seconds_of_week());
}

int nearest_congruent(int remainder, int modulus, int reference) {
  return remainder + modulus * static_cast<int>(std::lround(static_cast<double>(reference - remainder) / modulus));
}

}  // namespace perigee::nav
