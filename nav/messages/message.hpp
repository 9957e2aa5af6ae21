#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/bits.hpp"
#include "core/message_id.hpp"
#include "core/signal.hpp"
#include "nav/messages/field.hpp"
#include "nav/products/almanac.hpp"
#include "nav/products/ephemeris.hpp"
#include "nav/products/glonass_ephemeris.hpp"
#include "nav/products/sbas_ephemeris.hpp"
#include "nav/products/system_parameters.hpp"

namespace perigee::nav {

/// For an encoder to send: of its own system, and at most one of each satellite.
using Almanacs = std::span<const Almanac>;

/// A frame that passed its checks.
struct CheckedFrame {
  /// Upright, and numbered as in the message's tables.
  Bits bits;
  /// It arrived upside down: the carrier loop is half a cycle off.
  bool inverted = false;
  /// 1 if it directly follows the frame that was found before it. Empty unless a count of symbols says how many lengths
  /// of a frame they are apart. GLONASS's strings need it, since most have neither a time nor an issue number.
  std::optional<int> frames_since_previous;
};

struct BroadcastWeek {
  /// As sent.
  int number = 0;
  int modulus = 0;
  /// The GPS week in which the system's count began.
  int origin = 0;

  [[nodiscard]] int nearest_gps_week(GpsTime reference) const {
    return nearest_congruent(origin + number, modulus, reference.week());
  }
};

/// What one frame told.
struct Decoded {
  /// When the satellite's clock sent the frame's first bit: LNAV's preamble, or the sync of I/NAV's even part.
  /// BeiDou's and GLONASS's times are moved by whole seconds to GPS time.
  std::optional<int> time_of_week_s;
  /// The week of that time.
  std::optional<BroadcastWeek> week;
  /// Given by the frame that completes it, and again whenever one of its parts is repeated.
  std::optional<Ephemeris> ephemeris;
  std::optional<GlonassEphemeris> glonass_ephemeris;
  std::optional<SbasEphemeris> sbas_ephemeris;
  /// Of any satellites of the system.
  std::vector<Almanac> almanacs;
  SystemParameters parameters;
  /// A page of Galileo E6-B that passed its CRC, dummies included: see nav/messages/e6.hpp.
  std::optional<Bits> e6_page;
  /// Of GLONASS, once a string has named it: a receiver may know only the frequency channel.
  std::optional<SatelliteId> sender;
  /// The frame names another satellite than the one tracked, so the channel sits on a cross-correlation peak.
  bool wrong_satellite = false;
};

/// Puts together the frames of one message of one satellite.
class MessageDecoder {
 public:
  virtual ~MessageDecoder() = default;

  /// `reference` only picks the era of the week number, so it may be wrong by up to nine years.
  [[nodiscard]] virtual Decoded decode(const CheckedFrame& frame, GpsTime reference) = 0;
};

/// For L1OF and L2OF `prn` is the frequency channel, and a satellite of number 0 stands for whichever is on it.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_decoder(MessageId message, SatelliteId satellite, int prn = 0);

// The ephemeris that a receiver gets from this one. A value that does not fit its field is a `DataError`.

/// By the message of its own kind and system.
[[nodiscard]] Ephemeris as_broadcast(const Ephemeris& ephemeris);
[[nodiscard]] GlonassEphemeris as_broadcast(const GlonassEphemeris& ephemeris);
/// By any message of its system. The same orbit and clock are referred to the nearest times that the message can say.
[[nodiscard]] Ephemeris as_broadcast(const Ephemeris& ephemeris, EphemerisKind kind);
[[nodiscard]] GlonassEphemeris as_broadcast(const GlonassEphemeris& ephemeris, GlonassMessage kind);
[[nodiscard]] SbasEphemeris as_broadcast(const SbasEphemeris& ephemeris);

}  // namespace perigee::nav
