#include "nav/messages/frame_layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/bits.hpp"
#include "core/error.hpp"
#include "core/time_scale.hpp"
#include "nav/messages/system_time.hpp"

namespace perigee::nav {
namespace {

auto klobuchar_of(System system) {
  switch (system) {
    case System::qzss: return &SystemParameters::qzss_klobuchar;
    case System::beidou: return &SystemParameters::beidou_klobuchar;
    case System::navic: return &SystemParameters::navic_klobuchar;
    default: return &SystemParameters::klobuchar;
  }
}

auto utc_of(System system) {
  switch (system) {
    case System::galileo: return &SystemParameters::galileo_minus_utc;
    case System::qzss: return &SystemParameters::qzss_minus_utc;
    case System::beidou: return &SystemParameters::beidou_minus_utc;
    case System::navic: return &SystemParameters::navic_minus_utc;
    default: return &SystemParameters::gps_minus_utc;
  }
}

/// From a system's own count to GPS's for a `direction` of 1, and back for -1. BeiDou numbers the days from 0.
LeapSeconds recounted(LeapSeconds leap, System system, int direction) {
  leap.week += direction * static_cast<int>(time_origin(system) / std::chrono::weeks{1});
  if (system != System::beidou) return leap;
  const int lag_s = direction * static_cast<int>(gps_minus_beidou.count());
  return {leap.current_s + lag_s, leap.announced_s + lag_s, leap.week, leap.day + direction};
}

TimeOffset read_offset(const Block<TimeOffset>& block, BitView frame, System system, GpsTime own_time) {
  TimeOffset offset = block.read(frame, {.reference = GpsTime::from_week(own_time.week(), 0)});
  offset.reference = offset.reference + time_origin(system);
  return offset;
}

void write_offset(const Block<TimeOffset>& block, BitSpan frame, TimeOffset offset, System system, GpsTime own_time) {
  offset.reference = offset.reference - time_origin(system);
  const auto time_row = std::ranges::find_if(block.table, [](const FieldRow<TimeOffset>& row) {
    return std::holds_alternative<GpsTime TimeOffset::*>(row.member) && row.field.coding != Coding::week;
  });
  block.write(frame, time_row != block.table.end() ? offset.on_grid(static_cast<int>(time_row->field.scale))
                                                   : offset.referred_to(GpsTime::from_week(own_time.week(), 0)));
}

// Galileo fills the GGTO with ones when it has none. Its fields are each in one piece.
template <class Span>
Span bits_of(const FieldRow<TimeOffset>& row, const Block<TimeOffset>& block, Span frame) {
  return frame.subspan(block.start + row.field.place[0] - 2, row.field.length());
}

bool holds_ggto(const Block<TimeOffset>& block, BitView frame) {
  return std::ranges::any_of(block.table,
                             [&](const auto& row) { return std::ranges::count(bits_of(row, block, frame), 0) > 0; });
}

void write_parameters(const FrameLayout& layout, BitSpan frame, GpsTime start, System system,
                      const SystemParameters& given) {
  const GpsTime own_time = start - time_origin(system);
  layout.klobuchar.write(frame, (given.*klobuchar_of(system)).value_or(Klobuchar{}));
  layout.nequick.write(frame, given.nequick.value_or(NeQuick{}));
  layout.bdgim.write(frame, given.bdgim.value_or(Bdgim{}));
  write_offset(layout.utc, frame, (given.*utc_of(system)).value_or(TimeOffset{.reference = start}), system, own_time);
  layout.leap.write(frame, recounted(given.leap_seconds.value_or(LeapSeconds::unchanging(start)), system, -1));
  for (const auto& row : layout.ggto.table) std::ranges::fill(bits_of(row, layout.ggto, frame), 1);
  if (given.galileo_minus_gps) write_offset(layout.ggto, frame, *given.galileo_minus_gps, system, own_time);
}

}  // namespace

const FrameLayout& find_layout(std::span<const FrameLayout> layouts, int type) {
  static constexpr FrameLayout nothing{};
  auto found = std::ranges::find(layouts, type, &FrameLayout::type);
  if (found == layouts.end()) found = std::ranges::find(layouts, any_other, &FrameLayout::type);
  return found != layouts.end() ? *found : nothing;
}

SystemParameters read_parameters(const FrameLayout& layout, BitView frame, System system, GpsTime own_time) {
  SystemParameters told;
  if (const Klobuchar model = layout.klobuchar.read(frame); model != Klobuchar{}) told.*klobuchar_of(system) = model;
  if (const Bdgim model = layout.bdgim.read(frame); model != Bdgim{}) told.bdgim = model;
  if (layout.nequick) told.nequick = layout.nequick.read(frame);
  if (layout.utc) told.*utc_of(system) = read_offset(layout.utc, frame, system, own_time);
  if (layout.leap) told.leap_seconds = recounted(layout.leap.read(frame, {.week = own_time.week()}), system, 1);
  if (holds_ggto(layout.ggto, frame)) told.galileo_minus_gps = read_offset(layout.ggto, frame, system, own_time);
  return told;
}

void FrameSource::write(const FrameLayout& layout, BitSpan frame, GpsTime start,
                        const SystemParameters& parameters) const {
  const System system = ephemeris.satellite.system;
  try {
    if (layout.week_field != nullptr) layout.week_field->write(frame, start - time_origin(system));
    layout.ephemeris.write(frame, EphemerisRecord::from(ephemeris, kind));
    layout.delays.write(frame, ephemeris.delays);
    write_parameters(layout, frame, start, system, parameters);
  } catch (const DataError& error) {
    throw DataError(fmt::format("{} of {}: {}", message, to_string(ephemeris.satellite), error.what()));
  }
}

Ephemeris FrameSource::rounded(std::span<const FrameLayout> layouts, int frame_bits) const {
  auto record =
      EphemerisRecord::blank(ephemeris.satellite, kind, ephemeris.toe - time_origin(ephemeris.satellite.system));
  for (const FrameLayout& layout : layouts) {
    Bits frame(frame_bits);
    write(layout, frame, ephemeris.toe, {});
    record = layout.ephemeris.read(frame, record);
    record.delays = layout.delays.read(frame, record.delays);
  }
  Ephemeris result = record.ephemeris();
  result.transmitted = ephemeris.transmitted;
  return result;
}

}  // namespace perigee::nav
