#include "nav/messages/cnav.hpp"

#include "nav/messages/almanac_source.hpp"
#include "nav/messages/cnav_fields.hpp"
#include "nav/messages/crc_frame.hpp"
#include "nav/messages/frame_collector.hpp"
#include "nav/messages/system_time.hpp"

namespace perigee::nav {
namespace cnav {
namespace {

constexpr std::array type_order{10, 11, 30, 33};
constexpr int almanac_type = 37;
constexpr int almanac_page = 4;
constexpr int interval_s = 7200;

int whole_prn(SatelliteId satellite) { return satellite.number + (satellite.system == System::qzss ? 192 : 0); }

/// Gives the number of the satellite whose turn it was, or 0 if the place stays empty.
int write_almanac(const FrameLayout& layout, BitSpan frame, GpsTime start, Almanacs almanacs, int turn) {
  const AlmanacSource source(almanacs, almanacs.front().satellite.system, start, common::toa_step_s, 1);
  const int number = source.number_in_turn(turn);
  return source.write(layout.almanac, frame, number) ? number : 0;
}

/// The parts of an ephemeris are tied by toe being toc.
int issue_of(const FrameLayout& layout, BitView message) {
  const Record record = layout.ephemeris.read(message, {});
  return static_cast<int>((layout.part == clock_part ? record.toc : record.toe).seconds_of_week());
}

class CnavDecoder final : public MessageDecoder {
 public:
  CnavDecoder(SatelliteId satellite, int message_s)
      : collector_(satellite, EphemerisKind::cnav, 3), message_s_(message_s) {}

  Decoded decode(const CheckedFrame& frame, GpsTime reference) override {
    const Bits& message = frame.bits;
    if (prn.integer(message) != collector_.satellite().number) return collector_.disown();
    const int end_s = next_start.integer(message);
    const FrameLayout& layout = find_layout(messages, message_type.integer(message));
    const int start_s = (end_s == 0 ? seconds_per_week : end_s) - message_s_;
    return collector_.take(layout, message, {start_s, issue_of(layout, message)}, reference);
  }

 private:
  FrameCollector collector_;
  int message_s_;
};

class Cnav2Decoder final : public MessageDecoder {
 public:
  explicit Cnav2Decoder(SatelliteId satellite) : collector_(satellite, EphemerisKind::cnav2, 1) {}

  Decoded decode(const CheckedFrame& frame, GpsTime reference) override {
    const Bits& bits = frame.bits;
    if (frame_prn.integer(bits) != whole_prn(collector_.satellite())) return collector_.disown();
    // TOI is of the next frame, but ITOW of this one.
    const int start_s = interval.integer(bits) + (next_frame.integer(bits) - cnav2_frame_s + interval_s) % interval_s;
    return collector_.take(find_layout(frames, page.integer(bits)), bits, {start_s, 0}, reference);
  }

 private:
  FrameCollector collector_;
};

}  // namespace
}  // namespace cnav

std::optional<CheckedFrame> check_cnav_message(BitView received) {
  return check_crc_frame(received, cnav_message_bits, cnav::preamble, cnav::preamble_bits);
}

std::unique_ptr<MessageDecoder> make_cnav_decoder(SatelliteId satellite, CnavSignal signal) {
  return std::make_unique<cnav::CnavDecoder>(satellite, cnav_message_s(signal));
}

Bits encode_cnav_message(GpsTime start, CnavSignal signal, const Ephemeris& ephemeris,
                         const SystemParameters& parameters, Almanacs almanacs) {
  const int message_s = cnav_message_s(signal);
  const int count = frame_start_s(start, System::gps, message_s, "CNAV") / message_s;
  const int two_rounds = 2 * cnav::type_order.size();
  const bool almanac_due = !almanacs.empty() && count % two_rounds == two_rounds - 1;
  const int type = almanac_due ? cnav::almanac_type : cnav::type_order.at(count % cnav::type_order.size());
  const FrameLayout& layout = find_layout(cnav::messages, type);
  Bits message(cnav_message_bits);
  FrameSource{"CNAV", EphemerisKind::cnav, ephemeris}.write(layout, message, start, parameters);
  if (almanac_due)
    cnav::write_almanac(layout, message, start, almanacs, count / two_rounds + ephemeris.satellite.number);
  cnav::preamble.write(message, cnav::preamble_bits[0]);
  cnav::prn.write(message, ephemeris.satellite.number);
  cnav::message_type.write(message, type);
  cnav::next_start.write(message, start + Seconds{message_s});
  write_crc(message);
  return message;
}

Ephemeris rounded_to_cnav(const Ephemeris& ephemeris) {
  return FrameSource{"CNAV", EphemerisKind::cnav, ephemeris}.rounded(cnav::messages, cnav_message_bits);
}

std::optional<CheckedFrame> check_cnav2_frame(BitView received) {
  if (received.size() != cnav2_frame_bits || cnav::next_frame.integer(received) >= cnav::interval_s)
    return std::nullopt;
  if (!crc_holds(received.first(cnav::in_3).subspan(cnav::in_2)) || !crc_holds(received.subspan(cnav::in_3)))
    return std::nullopt;
  return CheckedFrame{.bits = Bits(received.begin(), received.end())};
}

std::unique_ptr<MessageDecoder> make_cnav2_decoder(SatelliteId satellite) {
  return std::make_unique<cnav::Cnav2Decoder>(satellite);
}

Bits encode_cnav2_frame(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                        Almanacs almanacs) {
  const int start_s = frame_start_s(start, System::gps, cnav2_frame_s, "CNAV-2");
  const int count = start_s / cnav2_frame_s;
  const FrameLayout& layout = find_layout(cnav::frames, !almanacs.empty() && count % 2 == 1 ? cnav::almanac_page : 1);
  Bits frame(cnav2_frame_bits);
  FrameSource{"CNAV-2", EphemerisKind::cnav2, ephemeris}.write(layout, frame, start, parameters);
  if (layout.almanac) {
    const int number = cnav::write_almanac(layout, frame, start, almanacs, count / 2 + ephemeris.satellite.number);
    if (number != 0) cnav::almanac_prn.write(frame, cnav::whole_prn({ephemeris.satellite.system, number}));
  }
  cnav::next_frame.write(frame, (start_s + cnav2_frame_s) % cnav::interval_s);
  cnav::interval.write(frame, start_s - start_s % cnav::interval_s);
  cnav::frame_prn.write(frame, cnav::whole_prn(ephemeris.satellite));
  cnav::page.write(frame, layout.type);
  write_crc(BitSpan(frame).first(cnav::in_3).subspan(cnav::in_2));
  write_crc(BitSpan(frame).subspan(cnav::in_3));
  return frame;
}

Ephemeris rounded_to_cnav2(const Ephemeris& ephemeris) {
  return FrameSource{"CNAV-2", EphemerisKind::cnav2, ephemeris}.rounded(cnav::frames, cnav2_frame_bits);
}

}  // namespace perigee::nav
