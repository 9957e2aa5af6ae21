#pragma once

#include <optional>
#include <string_view>

#include "core/reporter.hpp"
#include "nav/messages/message.hpp"

namespace perigee::sdr {

/// Where the era of the GPS week number came from, in rising order of trust.
enum class DateSource : std::uint8_t { guess, metadata, navigation_file, date_flag, glonass, beidou, cnav, galileo };

[[nodiscard]] std::string_view to_string(DateSource source);

struct DateHint {
  GpsTime time;
  DateSource source;
};

/// Works out the date. LNAV, SBAS and NavIC count weeks modulo 1024, so they cannot tell 2006 from 2026. The other
/// messages can.
class Dating {
 public:
  Dating(std::optional<DateHint> hint, Reporter& reporter);

  /// Within years of the truth.
  [[nodiscard]] GpsTime reference() const { return now_.value_or(guess()); }
  /// Within days of the truth: from a broadcast week or, until one comes, the hint.
  [[nodiscard]] std::optional<GpsTime> rough_time() const { return now_; }
  [[nodiscard]] DateSource source() const { return source_; }

  void take(const nav::Decoded& frame);
  /// Observations are about to be dated, so the era must not change any more. Reports a guess.
  void settle();

 private:
  [[nodiscard]] static GpsTime guess();
  void take_unambiguous(GpsTime time, DateSource source);

  Reporter& reporter_;
  std::optional<GpsTime> now_;
  DateSource source_;
  bool settled_ = false;
  bool contradicted_ = false;
};

}  // namespace perigee::sdr
