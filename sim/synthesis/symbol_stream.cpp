#include "sim/synthesis/symbol_stream.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <tuple>

#include "core/error.hpp"
#include "dsp/fec/beidou_subframe.hpp"
#include "dsp/fec/galileo_page.hpp"
#include "dsp/fec/ldpc_frames.hpp"
#include "nav/messages/bcnav.hpp"
#include "nav/messages/cnav.hpp"
#include "nav/messages/d1_d2.hpp"
#include "nav/messages/fnav.hpp"
#include "nav/messages/glonass.hpp"
#include "nav/messages/glonass_line_code.hpp"
#include "nav/messages/inav.hpp"
#include "nav/messages/lnav.hpp"
#include "nav/messages/moscow_time.hpp"
#include "nav/messages/navic.hpp"
#include "nav/messages/sbas.hpp"
#include "nav/messages/system_time.hpp"
#include "nav/products/almanac_making.hpp"

namespace perigee::sim {
namespace {

using nav::BitView;
using Kind = nav::EphemerisKind;

/// In the system's own time.
struct Schedule {
  int frame_s;
  /// The ephemeris changes only at multiples of this, so that the frames that hold it between them agree.
  int set_s;
  int first_s = 0;
};

Schedule schedule_of(MessageId message) {
  switch (message) {
    case MessageId::lnav: return {nav::lnav_subframe_s, 30};
    case MessageId::cnav_l2c: return {nav::cnav_message_s(nav::CnavSignal::l2c), 48};
    case MessageId::cnav_l5: return {nav::cnav_message_s(nav::CnavSignal::l5), 24};
    case MessageId::cnav2: return {nav::cnav2_frame_s, nav::cnav2_frame_s};
    case MessageId::inav: return {nav::inav_page_s, 30, 1};
    case MessageId::inav_e5b: return {nav::inav_page_s, 30};
    case MessageId::fnav: return {nav::fnav_page_s, 50};
    case MessageId::e6: return {nav::e6_page_s, nav::e6_page_s};
    case MessageId::glonass: return {nav::glonass_string_s, 900};  // receivers rely on it, for want of issue numbers
    case MessageId::l3oc: return {nav::l3oc_string_s, 18};
    case MessageId::d1: return {nav::d1_subframe_s, 30};
    case MessageId::d2: return {nav::d2_frame_s, 30};
    case MessageId::bcnav1: return {nav::bcnav1_frame_s, nav::bcnav1_frame_s};
    case MessageId::bcnav2: return {nav::bcnav2_frame_s, 12};
    case MessageId::bcnav3: return {nav::bcnav3_frame_s, 2};
    case MessageId::sbas: return {nav::sbas_message_s, nav::sbas_message_s};
    case MessageId::navic: break;
  }
  return {nav::navic_subframe_s, 48};
}

/// Less is better.
template <class Ephemeris>
auto rank(const Ephemeris& ephemeris, GpsTime time, bool own_kind) {
  const double on_air_s = (time - ephemeris.transmitted).count();
  return std::tuple{!ephemeris.covers(time), !own_kind, on_air_s < 0, std::abs(on_air_s),
                    std::abs((time - ephemeris.toe).count())};
}

template <class Ephemeris>
std::span<const Ephemeris> list_of(const std::map<SatelliteId, std::vector<Ephemeris>>& lists, SatelliteId satellite) {
  const auto found = lists.find(satellite);
  return found != lists.end() ? found->second : std::span<const Ephemeris>{};
}

/// One frame of a satellite's message, and what the store has for it.
class DueFrame {
 public:
  DueFrame(MessageId message, SatelliteId satellite, const nav::BroadcastStore& store, nav::Almanacs almanacs,
           GpsTime second)
      : message_(message), satellite_(satellite), store_(&store), almanacs_(almanacs) {
    const Schedule schedule = schedule_of(message);
    std::int64_t own_s = (second - nav::time_origin(satellite.system)).whole_seconds() + seconds_per_week;
    if (satellite.system == System::glonass) {
      const nav::MoscowTime moscow = nav::MoscowTime::at(second);
      own_s = static_cast<std::int64_t>(moscow.second);
      leap_second_ = moscow.gps() != second;
    }
    start_ = second - Seconds{(own_s - schedule.first_s) % schedule.frame_s};
    set_start_ = second - Seconds{(own_s - schedule.first_s) % schedule.set_s};
  }

  [[nodiscard]] GpsTime start() const { return start_; }
  /// Before the channel code.
  [[nodiscard]] Bits bits() const;
  [[nodiscard]] Bits symbols() const;

 private:
  template <class Ephemeris, class IsOwn>
  [[nodiscard]] const Ephemeris& on_air(std::span<const Ephemeris> list, IsOwn is_own) const {
    if (list.empty()) throw DataError(fmt::format("{} has no ephemeris to send", to_string(satellite_)));
    return *std::ranges::min_element(list, {}, [&](const Ephemeris& e) { return rank(e, set_start_, is_own(e)); });
  }
  template <class Ephemeris, class Message>
  [[nodiscard]] Ephemeris in_kind(std::span<const Ephemeris> list, Message kind) const {
    return nav::as_broadcast(on_air(list, [&](const Ephemeris& e) { return e.kind == kind; }), kind);
  }
  [[nodiscard]] nav::Ephemeris ephemeris(Kind kind) const { return in_kind(store_->ephemerides(satellite_), kind); }
  [[nodiscard]] nav::GlonassEphemeris ephemeris(nav::GlonassMessage kind) const {
    return in_kind(list_of(store_->glonass(), satellite_), kind);
  }
  [[nodiscard]] nav::SbasEphemeris sbas_ephemeris() const {
    return nav::as_broadcast(on_air(list_of(store_->sbas(), satellite_), [](const auto&) { return true; }));
  }

  /// The code runs on from the frame before.
  [[nodiscard]] Bits convolved(const Bits& bits, dsp::SymbolOrder order) const {
    const Bits before = DueFrame(message_, satellite_, *store_, almanacs_, start_ - Seconds{1}).bits();
    dsp::ConvolutionalEncoder encoder(order);
    std::ignore = encoder.encode(BitView(before).last(dsp::convolutional_tail_bits));
    return encoder.encode(bits);
  }

  MessageId message_;
  SatelliteId satellite_;
  const nav::BroadcastStore* store_;
  nav::Almanacs almanacs_;
  GpsTime start_;
  GpsTime set_start_;
  /// GLONASS's strings step aside for it, and zeros fill it here.
  bool leap_second_ = false;
};

Bits joined(nav::InavPage page) {
  page.even.insert(page.even.end(), page.odd.begin(), page.odd.end());
  return page.even;
}

Bits DueFrame::bits() const {
  const nav::SystemParameters& told = store_->parameters();
  using enum nav::GlonassMessage;
  switch (message_) {
    case MessageId::lnav: return encode_lnav_subframe(start_, ephemeris(Kind::lnav), told, almanacs_);
    case MessageId::cnav_l2c:
      return encode_cnav_message(start_, nav::CnavSignal::l2c, ephemeris(Kind::cnav), told, almanacs_);
    case MessageId::cnav_l5:
      return encode_cnav_message(start_, nav::CnavSignal::l5, ephemeris(Kind::cnav), told, almanacs_);
    case MessageId::cnav2: return encode_cnav2_frame(start_, ephemeris(Kind::cnav2), told, almanacs_);
    case MessageId::inav: return joined(encode_inav_page(start_, ephemeris(Kind::inav), told, almanacs_));
    case MessageId::inav_e5b: return joined(encode_e5b_inav_page(start_, ephemeris(Kind::inav), told, almanacs_));
    case MessageId::fnav: return encode_fnav_page(start_, ephemeris(Kind::fnav), told, almanacs_);
    case MessageId::e6: return encode_e6_page(simulated_has_page(satellite_, start_.whole_seconds()));
    case MessageId::glonass:
      return leap_second_ ? Bits(100) : encode_glonass_string(start_, ephemeris(fdma), told, almanacs_);
    case MessageId::l3oc: return leap_second_ ? Bits(100) : encode_l3oc_string(start_, ephemeris(l3oc));
    case MessageId::d1: return encode_d1_subframe(start_, ephemeris(Kind::d1_d2), told, almanacs_);
    case MessageId::d2: return encode_d2_frame(start_, ephemeris(Kind::d1_d2), told, almanacs_);
    case MessageId::bcnav1: return encode_bcnav1_frame(start_, ephemeris(Kind::bcnav1), told, almanacs_);
    case MessageId::bcnav2: return encode_bcnav2_frame(start_, ephemeris(Kind::bcnav2), told, almanacs_);
    case MessageId::bcnav3: return encode_bcnav3_frame(start_, ephemeris(Kind::bcnav3), told);
    case MessageId::sbas: return encode_sbas_message(start_, sbas_ephemeris());
    case MessageId::navic: break;
  }
  return encode_navic_subframe(start_, ephemeris(Kind::lnav), told, almanacs_);
}

template <class Encode>
Bits each_encoded(BitView bits, std::size_t length, Encode encode) {
  Bits symbols;
  for (; !bits.empty(); bits = bits.subspan(length)) {
    const Bits part = encode(bits.first(length));
    symbols.insert(symbols.end(), part.begin(), part.end());
  }
  return symbols;
}

Bits DueFrame::symbols() const {
  Bits frame = bits();
  const auto pages = [&](const dsp::PageCoding& coding) {
    return each_encoded(frame, coding.bits, [&](BitView page) { return dsp::encode_page(coding, page); });
  };
  const auto number = [&](int first, int length) { return nav::Field{"", {first, length}}.integer(frame); };
  const auto from = [&](std::size_t skipped) { return BitView(frame).subspan(skipped); };
  constexpr int subframe_2 = 600;
  switch (message_) {
    case MessageId::lnav: return frame;
    case MessageId::cnav_l2c:
    case MessageId::cnav_l5:
    case MessageId::sbas: return convolved(frame, dsp::SymbolOrder::g1_first);
    case MessageId::l3oc: return convolved(frame, dsp::SymbolOrder::g2_first);
    case MessageId::inav:
    case MessageId::inav_e5b: return pages(dsp::inav_coding);
    case MessageId::fnav: return pages(dsp::fnav_coding);
    case MessageId::e6: return pages(dsp::e6_coding);
    case MessageId::navic: return pages(dsp::navic_coding);
    case MessageId::glonass: return leap_second_ ? frame : nav::encode_glonass_symbols(frame);
    case MessageId::d1:
    case MessageId::d2: return each_encoded(frame, dsp::beidou_subframe_bits, dsp::encode_beidou_subframe);
    case MessageId::cnav2:
      return dsp::encode_cnav2_frame(number(1, 9), from(9).first(subframe_2), from(9 + subframe_2));
    case MessageId::bcnav1:
      return dsp::encode_bcnav1_frame(number(1, 6), number(7, 8), from(14).first(subframe_2), from(14 + subframe_2));
    case MessageId::bcnav2: return dsp::encode_bcnav2_frame(frame);
    case MessageId::bcnav3: break;
  }
  return dsp::encode_bcnav3_frame(number(1, 6), from(12));
}

}  // namespace

SymbolStream::SymbolStream(const dsp::Signal& row, SatelliteId satellite, const nav::BroadcastStore& on_air)
    : signal_(&row), satellite_(satellite), on_air_(&on_air), almanacs_(nav::almanacs_of(on_air, satellite.system)) {}

void SymbolStream::encode_frame_holding(std::int64_t index) {
  const std::int64_t per_second = std::llround(1 / signal_->symbol_s());
  const std::int64_t second = index / per_second;
  const DueFrame due(signal_->message, satellite_, *on_air_, almanacs_, GpsTime{} + Seconds{second});
  frame_ = due.symbols();
  frame_start_ = due.start().whole_seconds() * per_second;
}

nav::HasPage simulated_has_page(SatelliteId satellite, std::int64_t second) {
  constexpr int content_bits = 424;
  constexpr int message_s = 10;
  nav::HasPage page{.message_type = 1,
                    .message_id = static_cast<int>(second / message_s % 32),
                    .message_pages = message_s,
                    .page_id = static_cast<int>((second + message_s * std::int64_t{satellite.number}) % 255) + 1,
                    .content = Bits(content_bits)};
  std::mt19937_64 noise(static_cast<std::uint64_t>(second * 64 + satellite.number));
  for (std::uint8_t& bit : page.content) bit = noise() & 1;
  return page;
}

}  // namespace perigee::sim
