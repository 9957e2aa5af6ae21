#pragma once

#include "nav/messages/almanac_record.hpp"
#include "nav/messages/block.hpp"
#include "nav/messages/ephemeris_record.hpp"
#include "nav/products/system_parameters.hpp"

namespace perigee::nav {

/// What one type of frame holds, and where. The encoder and the decoder of a message read the same layouts.
struct FrameLayout {
  int type = 0;
  /// The week of the frame's start.
  const Field* week_field = nullptr;
  /// Which of the frames that make an ephemeris it is.
  int part = 0;
  Blocks<EphemerisRecord> ephemeris;
  Blocks<GroupDelays> delays;
  Block<Klobuchar> klobuchar;
  Block<NeQuick> nequick;
  Block<Bdgim> bdgim;
  /// Without a reference time among its fields, it counts from the start of the week.
  Block<TimeOffset> utc;
  Block<LeapSeconds> leap;
  Block<TimeOffset> ggto;
  /// `AlmanacSource` writes it, since whose turn it is differs from message to message.
  Blocks<AlmanacRecord> almanac;
};

inline constexpr int any_other = -1;

/// For a type that is not in the list, the layout of type `any_other`, or else one that holds nothing.
[[nodiscard]] const FrameLayout& find_layout(std::span<const FrameLayout> layouts, int type);

/// An ionosphere of zeros counts as none.
[[nodiscard]] SystemParameters read_parameters(const FrameLayout& layout, BitView frame, System system,
                                               GpsTime own_time);

/// What a message's encoder fills its frames from.
struct FrameSource {
  std::string_view message;
  EphemerisKind kind;
  const Ephemeris& ephemeris;

  /// Parameters that are not given go as zeros. Throws a `DataError` if a value does not fit its field.
  void write(const FrameLayout& layout, BitSpan frame, GpsTime start, const SystemParameters& parameters) const;
  /// The ephemeris that a receiver gets from frames of these layouts.
  [[nodiscard]] Ephemeris rounded(std::span<const FrameLayout> layouts, int frame_bits) const;
};

}  // namespace perigee::nav
