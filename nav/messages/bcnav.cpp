#include "nav/messages/bcnav.hpp"

#include <utility>

#include "nav/messages/almanac_source.hpp"
#include "nav/messages/bcnav_fields.hpp"
#include "nav/messages/crc_frame.hpp"
#include "nav/messages/frame_collector.hpp"
#include "nav/messages/system_time.hpp"

namespace perigee::nav {
namespace bcnav {
namespace {

constexpr int seconds_per_hour = 3600;
constexpr std::array b2a_type_order{10, 11, 30, 40, 10, 11, 34, 40};
constexpr int b1c_almanac_page = 4;

void write_almanac(const FrameLayout& layout, BitSpan frame, GpsTime start, Almanacs almanacs, int turn) {
  constexpr int clock_and_both_signals = 0b111;
  const AlmanacSource source(almanacs, System::beidou, start, common::toa_step_s, clock_and_both_signals);
  source.write(layout.almanac, frame, source.number_in_turn(turn));
}

class Bcnav1Decoder final : public MessageDecoder {
 public:
  explicit Bcnav1Decoder(SatelliteId satellite) : collector_(satellite, EphemerisKind::bcnav1, 1) {}

  Decoded decode(const CheckedFrame& frame, GpsTime reference) override {
    const Bits& bits = frame.bits;
    if (prn.integer(bits) != collector_.satellite().number) return collector_.disown();
    const FrameLayout& layout = find_layout(b1c::frames, b1c::page.integer(bits));
    const Record record = layout.ephemeris.read(bits, {});
    FrameLabel label{b1c::hour_of_week.integer(bits) + b1c::second_of_hour.integer(bits)};
    // The orbit and the clock may change at different frames.
    if (record.issue == (record.clock_issue & 0xFF)) label.issue = record.issue;
    return collector_.take(layout, bits, label, reference);
  }

 private:
  FrameCollector collector_;
};

class Bcnav2Decoder final : public MessageDecoder {
 public:
  explicit Bcnav2Decoder(SatelliteId satellite) : collector_(satellite, EphemerisKind::bcnav2, 3) {}

  Decoded decode(const CheckedFrame& frame, GpsTime reference) override {
    const Bits& bits = frame.bits;
    const FrameLabel type_10_before = std::exchange(type_10_, {});
    if (prn.integer(bits) != collector_.satellite().number) return collector_.disown();
    const FrameLayout& layout = find_layout(b2a::frames, b2a::message_type.integer(bits));
    const Record record = layout.ephemeris.read(bits, {});
    FrameLabel label{b2a::start_time.integer(bits)};
    if (layout.type == 10) {
      label.issue = record.issue;
      type_10_ = label;
    } else if (layout.type == 11) {
      // It has no issue number: it belongs to the type 10 directly before it.
      const int due_s = (type_10_before.time_of_week_s + bcnav2_frame_s) % seconds_per_week;
      if (label.time_of_week_s == due_s) label.issue = type_10_before.issue;
    } else if (layout.part == 2) {
      label.issue = record.clock_issue & 0xFF;
    }
    return collector_.take(layout, bits, label, reference);
  }

 private:
  FrameCollector collector_;
  /// Without an issue unless the latest frame was a type 10.
  FrameLabel type_10_;
};

class Bcnav3Decoder final : public MessageDecoder {
 public:
  explicit Bcnav3Decoder(SatelliteId satellite)
      : collector_(satellite, EphemerisKind::bcnav3, 2), named_(satellite.number) {}

  Decoded decode(const CheckedFrame& frame, GpsTime reference) override {
    const Bits& bits = frame.bits;
    const int named_before = std::exchange(named_, prn.integer(bits));
    if (named_ != collector_.satellite().number) return named_ == named_before ? collector_.disown() : Decoded{};
    const FrameLayout& layout = find_layout(b2b::frames, b2b::message_type.integer(bits));
    if (!layout.ephemeris) return {};  // other types need not have a time
    const Record record = layout.ephemeris.read(bits, {});
    const auto issue = static_cast<int>((layout.type == 10 ? record.toe : record.toc).seconds_of_week());
    return collector_.take(layout, bits, {b2b::start_time.integer(bits), issue}, reference);
  }

 private:
  FrameCollector collector_;
  /// The PRN in the latest frame.
  int named_;
};

}  // namespace
}  // namespace bcnav

namespace b1c = bcnav::b1c;
namespace b2a = bcnav::b2a;
namespace b2b = bcnav::b2b;

std::optional<CheckedFrame> check_bcnav1_frame(BitView received) {
  if (received.size() != bcnav1_frame_bits || b1c::second_of_hour.integer(received) >= bcnav::seconds_per_hour)
    return std::nullopt;
  if (!crc_holds(received.first(b1c::in_3).subspan(b1c::in_2)) || !crc_holds(received.subspan(b1c::in_3)))
    return std::nullopt;
  return CheckedFrame{.bits = Bits(received.begin(), received.end())};
}

std::unique_ptr<MessageDecoder> make_bcnav1_decoder(SatelliteId satellite) {
  return std::make_unique<bcnav::Bcnav1Decoder>(satellite);
}

Bits encode_bcnav1_frame(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                         Almanacs almanacs) {
  const int start_s = frame_start_s(start, System::beidou, bcnav1_frame_s, "B-CNAV1");
  const int count = start_s / bcnav1_frame_s;
  const FrameLayout& layout =
      find_layout(b1c::frames, !almanacs.empty() && count % 2 == 1 ? bcnav::b1c_almanac_page : 1);
  Bits frame(bcnav1_frame_bits);
  FrameSource{"B-CNAV1", EphemerisKind::bcnav1, ephemeris}.write(layout, frame, start, parameters);
  if (layout.almanac) bcnav::write_almanac(layout, frame, start, almanacs, count / 2 + ephemeris.satellite.number);
  bcnav::prn.write(frame, ephemeris.satellite.number);
  b1c::second_of_hour.write(frame, start_s % bcnav::seconds_per_hour);
  b1c::hour_of_week.write(frame, start_s - start_s % bcnav::seconds_per_hour);
  b1c::page.write(frame, layout.type);
  write_crc(BitSpan(frame).first(b1c::in_3).subspan(b1c::in_2));
  write_crc(BitSpan(frame).subspan(b1c::in_3));
  return frame;
}

Ephemeris rounded_to_bcnav1(const Ephemeris& ephemeris) {
  return FrameSource{"B-CNAV1", EphemerisKind::bcnav1, ephemeris}.rounded(b1c::frames, bcnav1_frame_bits);
}

std::optional<CheckedFrame> check_bcnav2_frame(BitView received) {
  return check_crc_frame(received, bcnav2_frame_bits);
}

std::unique_ptr<MessageDecoder> make_bcnav2_decoder(SatelliteId satellite) {
  return std::make_unique<bcnav::Bcnav2Decoder>(satellite);
}

Bits encode_bcnav2_frame(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                         Almanacs almanacs) {
  const int start_s = frame_start_s(start, System::beidou, bcnav2_frame_s, "B-CNAV2");
  const int count = start_s / bcnav2_frame_s;
  const int type = bcnav::b2a_type_order.at(count % bcnav::b2a_type_order.size());
  const FrameLayout& layout = find_layout(b2a::frames, type);
  Bits frame(bcnav2_frame_bits);
  FrameSource{"B-CNAV2", EphemerisKind::bcnav2, ephemeris}.write(layout, frame, start, parameters);
  if (layout.almanac) bcnav::write_almanac(layout, frame, start, almanacs, count / 4 + ephemeris.satellite.number);
  bcnav::prn.write(frame, ephemeris.satellite.number);
  b2a::message_type.write(frame, type);
  b2a::start_time.write(frame, start_s);
  write_crc(frame);
  return frame;
}

Ephemeris rounded_to_bcnav2(const Ephemeris& ephemeris) {
  return FrameSource{"B-CNAV2", EphemerisKind::bcnav2, ephemeris}.rounded(b2a::frames, bcnav2_frame_bits);
}

std::optional<CheckedFrame> check_bcnav3_frame(BitView received) {
  if (received.size() != bcnav3_frame_bits || !crc_holds(received.subspan(b2b::in_message))) return std::nullopt;
  return CheckedFrame{.bits = Bits(received.begin(), received.end())};
}

std::unique_ptr<MessageDecoder> make_bcnav3_decoder(SatelliteId satellite) {
  return std::make_unique<bcnav::Bcnav3Decoder>(satellite);
}

Bits encode_bcnav3_frame(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters) {
  const int start_s = frame_start_s(start, System::beidou, bcnav3_frame_s, "B-CNAV3");
  const int type = start_s % 2 == 0 ? 10 : 30;
  Bits frame(bcnav3_frame_bits);
  FrameSource{"B-CNAV3", EphemerisKind::bcnav3, ephemeris}.write(find_layout(b2b::frames, type), frame, start,
                                                                 parameters);
  bcnav::prn.write(frame, ephemeris.satellite.number);
  b2b::message_type.write(frame, type);
  b2b::start_time.write(frame, start_s);
  write_crc(BitSpan(frame).subspan(b2b::in_message));
  return frame;
}

Ephemeris rounded_to_bcnav3(const Ephemeris& ephemeris) {
  return FrameSource{"B-CNAV3", EphemerisKind::bcnav3, ephemeris}.rounded(b2b::frames, bcnav3_frame_bits);
}

}  // namespace perigee::nav
