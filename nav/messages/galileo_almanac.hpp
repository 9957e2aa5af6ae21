#pragma once

#include <vector>

#include "nav/messages/ephemeris_parts.hpp"
#include "nav/messages/message.hpp"

namespace perigee::nav {

/// Galileo sends the almanacs of three satellites as one run of bits, cut over several frames. Those frames carry no
/// time, and nothing in them tells one three from the next, so they count only once timed frames have enclosed them.
class GalileoAlmanacs {
 public:
  /// Words 7 to 10 of I/NAV.
  [[nodiscard]] static GalileoAlmanacs of_inav();
  /// Pages 5 and 6 of F/NAV.
  [[nodiscard]] static GalileoAlmanacs of_fnav();

  /// Passes over frames of other types.
  void keep(int type, const Bits& frame);
  /// A later frame has told the time. Gives the almanacs that are complete now.
  [[nodiscard]] std::vector<Almanac> close(GpsTime now);

  /// Puts its piece of the run into a frame that starts then, and passes over frames of other types. Each sender is at
  /// another place in the round of the 36 satellites.
  void write(int type, BitSpan frame, GpsTime start, SatelliteId sender, Almanacs almanacs) const;

  struct Layout;

 private:
  explicit GalileoAlmanacs(const Layout& layout);
  [[nodiscard]] std::vector<Almanac> assemble(GpsTime now) const;

  const Layout* layout_;
  std::optional<GpsTime> latest_;
  /// What has come since `latest_`, by piece.
  std::vector<Bits> open_;
  EphemerisParts pieces_;
};

}  // namespace perigee::nav
