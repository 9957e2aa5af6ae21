#include "nav/messages/fnav.hpp"

#include "nav/messages/crc_frame.hpp"
#include "nav/messages/fnav_fields.hpp"
#include "nav/messages/frame_collector.hpp"
#include "nav/messages/galileo_almanac.hpp"
#include "nav/messages/system_time.hpp"

namespace perigee::nav {
namespace fnav {
namespace {

constexpr std::array page_order{1, 2, 3, 4, 5, 1, 2, 3, 4, 6};

class FnavDecoder final : public MessageDecoder {
 public:
  explicit FnavDecoder(SatelliteId satellite) : collector_(satellite, EphemerisKind::fnav, std::size(pages)) {}

  Decoded decode(const CheckedFrame& frame, GpsTime reference) override {
    const Bits& page = frame.bits;
    const int type = page_type.integer(page);
    if (type == 1 && svid.integer(page) != collector_.satellite().number) return collector_.disown();
    almanacs_.keep(type, page);
    const FrameLayout& layout = find_layout(pages, type);
    if (!layout.ephemeris) return {};

    const FrameLabel label{start_times[layout.part].integer(page), layout.ephemeris.read(page, {}).issue};
    Decoded decoded = collector_.take(layout, page, label, reference);
    if (const auto now = collector_.own_time(reference))
      decoded.almanacs = almanacs_.close(*now + time_origin(System::galileo));
    return decoded;
  }

 private:
  FrameCollector collector_;
  GalileoAlmanacs almanacs_ = GalileoAlmanacs::of_fnav();
};

}  // namespace
}  // namespace fnav

std::optional<CheckedFrame> check_fnav_page(BitView received) { return check_crc_frame(received, fnav_page_bits); }

std::unique_ptr<MessageDecoder> make_fnav_decoder(SatelliteId satellite) {
  return std::make_unique<fnav::FnavDecoder>(satellite);
}

Bits encode_fnav_page(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                      Almanacs almanacs) {
  const int start_s = frame_start_s(start, System::galileo, fnav_page_s, "F/NAV");
  const int type = fnav::page_order.at(start_s / fnav_page_s % fnav::page_order.size());
  const FrameLayout& layout = find_layout(fnav::pages, type);
  Bits page(fnav_page_bits);
  FrameSource{"F/NAV", EphemerisKind::fnav, ephemeris}.write(layout, page, start, parameters);
  GalileoAlmanacs::of_fnav().write(type, page, start, ephemeris.satellite, almanacs);
  fnav::page_type.write(page, type);
  if (type == 1) fnav::svid.write(page, ephemeris.satellite.number);
  if (layout.ephemeris) fnav::start_times[layout.part].write(page, start_s);
  write_crc(page);
  return page;
}

Ephemeris rounded_to_fnav(const Ephemeris& ephemeris) {
  return FrameSource{"F/NAV", EphemerisKind::fnav, ephemeris}.rounded(fnav::pages, fnav_page_bits);
}

}  // namespace perigee::nav
