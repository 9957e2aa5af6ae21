#include "nav/messages/navic.hpp"

#include "nav/messages/almanac_source.hpp"
#include "nav/messages/crc_frame.hpp"
#include "nav/messages/frame_collector.hpp"
#include "nav/messages/navic_fields.hpp"
#include "nav/messages/system_time.hpp"

namespace perigee::nav {
namespace navic {
namespace {

constexpr int subframes_per_frame = 4;
constexpr int null_message = 0;

class NavicDecoder final : public MessageDecoder {
 public:
  explicit NavicDecoder(SatelliteId satellite) : collector_(satellite, EphemerisKind::lnav, 2) {}

  Decoded decode(const CheckedFrame& frame, GpsTime reference) override {
    const Bits& subframe = frame.bits;
    const int index = subframe_index.integer(subframe);
    const int end_s = next_start.integer(subframe);
    const int start_s = (end_s == 0 ? seconds_per_week : end_s) - navic_subframe_s;
    if (index < 2) {
      // Subframe 2 has no issue number, so both must be of one frame.
      return collector_.take(ephemeris_subframes[index], subframe, {start_s, start_s - index * navic_subframe_s},
                             reference);
    }
    const int id = message_id.integer(subframe);
    if (id != null_message && prn.integer(subframe) != collector_.satellite().number) return collector_.disown();
    return collector_.take(find_layout(messages, id), subframe, {start_s}, reference);
  }

 private:
  FrameCollector collector_;
};

}  // namespace
}  // namespace navic

std::optional<CheckedFrame> check_navic_subframe(BitView received) {
  return check_crc_frame(received, navic_subframe_bits);
}

std::unique_ptr<MessageDecoder> make_navic_decoder(SatelliteId satellite) {
  return std::make_unique<navic::NavicDecoder>(satellite);
}

Bits encode_navic_subframe(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                           Almanacs almanacs) {
  const int start_s = frame_start_s(start, System::navic, navic_subframe_s, "NavIC");
  const int index = start_s / navic_subframe_s % navic::subframes_per_frame;
  const int frame = start_s / navic_subframe_s / navic::subframes_per_frame;
  const bool almanac_due = index == 3 && frame % 2 == 1 && !almanacs.empty();
  const FrameLayout& layout =
      index < 2 ? navic::ephemeris_subframes[index] : navic::messages[almanac_due ? 2 : index - 2];
  Bits subframe(navic_subframe_bits);
  FrameSource{"NavIC", EphemerisKind::lnav, ephemeris}.write(layout, subframe, start, parameters);
  if (almanac_due) {
    const AlmanacSource source(almanacs, System::navic, start, navic::toa_step_s, 0);
    source.write(layout.almanac, subframe, source.number_in_turn(frame / 2 + ephemeris.satellite.number));
  }
  navic::next_start.write(subframe, start_s + navic_subframe_s);  // it ends the week on 50400, not on 0
  navic::subframe_index.write(subframe, index);
  if (index >= 2) {
    navic::message_id.write(subframe, layout.type);
    navic::prn.write(subframe, ephemeris.satellite.number);
  }
  write_crc(subframe);
  return subframe;
}

Ephemeris rounded_to_navic(const Ephemeris& ephemeris) {
  return FrameSource{"NavIC", EphemerisKind::lnav, ephemeris}.rounded(navic::ephemeris_subframes, navic_subframe_bits);
}

}  // namespace perigee::nav
