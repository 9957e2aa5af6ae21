#include <fmt/core.h>

#include "nav/formats/output_file.hpp"
#include "nav/formats/rinex_modern_ephemeris.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "nav/formats/rinex_navigation_header.hpp"
#include "nav/formats/rinex_parameters.hpp"
#include "nav/formats/rinex_state_vectors.hpp"
#include "nav/products/ephemeris_choice.hpp"
#include "nav/products/legacy_ephemeris.hpp"

namespace perigee::nav {
namespace {

bool is_modern(const Ephemeris& e) { return is_cnav(e.kind) || is_bcnav(e.kind); }

std::string_view message_name(const Ephemeris& e) {
  const bool d2 = e.kind == EphemerisKind::d1_d2 && is_beidou_geo(e.satellite);
  return d2 ? "D2" : rinex_message_name(e.kind, e.satellite.system);
}
std::string_view message_name(const GlonassEphemeris& e) { return e.kind == GlonassMessage::fdma ? "FDMA" : "L3OC"; }
std::string_view message_name(const SbasEphemeris& /*e*/) { return "SBAS"; }

/// The records of a file, and what they make of its version.
class Body {
 public:
  explicit Body(double version) : version_(version) {}

  void add(std::span<const Ephemeris> list) {
    std::optional<GpsTime> refitted_toe;
    for (const Ephemeris& e : list) {
      if (!is_modern(e)) {
        append(e, format_rinex_ephemeris(e));
      } else if (version_ >= 4) {
        if (is_cnav(e.kind) && e.integrity.flags) version_ = latest_version;
        append(e, format_rinex_modern(e));
      } else if (const auto legacy = e.toe == refitted_toe ? std::nullopt : stand_in_for(e, list)) {
        append(*legacy, format_rinex_ephemeris(*legacy));
        refitted_toe = e.toe;
        ++losses_.refitted;
      } else {
        ++losses_.left_out;
      }
    }
  }

  void add(const GlonassEphemeris& e) {
    if (e.kind == GlonassMessage::l3oc && version_ < 4) {
      ++losses_.left_out;
      return;
    }
    if (e.kind == GlonassMessage::l3oc) version_ = latest_version;
    append(e, format_rinex_ephemeris(e));
  }

  void add(const SbasEphemeris& e) { append(e, format_rinex_ephemeris(e)); }

  [[nodiscard]] double version() const { return version_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const NavigationLosses& losses() const { return losses_; }

 private:
  static constexpr double latest_version = 4.02;

  /// Only where the satellite would otherwise be without an orbit.
  static std::optional<Ephemeris> stand_in_for(const Ephemeris& modern, std::span<const Ephemeris> list) {
    const GpsTime on_air = modern.covers(modern.transmitted) ? modern.transmitted : modern.toe;
    const bool served = best_of(list, on_air, [](const Ephemeris& e) { return !is_modern(e); }) != nullptr;
    return served ? std::nullopt : as_legacy(modern);
  }

  template <class Message>
  void append(const Message& e, const std::string& record) {
    if (version_ >= 4) text_ += fmt::format("> EPH {} {}\n", to_string(e.satellite), message_name(e));
    text_ += record;
  }

  double version_;
  std::string text_;
  NavigationLosses losses_;
};

std::vector<std::string> comments_on(const NavigationLosses& losses) {
  std::vector<std::string> comments;
  if (losses.refitted > 0) {
    comments.push_back(fmt::format("{} records are CNAV or B-CNAV, refitted as LNAV or D1", losses.refitted));
    comments.emplace_back("Their issues are made up, and they lack some group delays");
  }
  if (losses.left_out > 0)
    comments.push_back(fmt::format("{} records that need RINEX 4 are left out", losses.left_out));
  return comments;
}

}  // namespace

std::optional<std::string> NavigationLosses::description() const {
  if (refitted == 0 && left_out == 0) return std::nullopt;
  const std::string as_older = fmt::format("{} refitted as older ones, without some group delays", refitted);
  const std::string dropped = fmt::format("{} left out", left_out);
  return fmt::format("RINEX 3 has no records for the modern messages: {}{}{}", refitted > 0 ? as_older : "",
                     refitted > 0 && left_out > 0 ? ", and " : "", left_out > 0 ? dropped : "");
}

NavigationLosses write_rinex_navigation(const std::filesystem::path& path, const BroadcastStore& store,
                                        double version) {
  Body body(version);
  for (const SatelliteId satellite : store.satellites()) body.add(store.ephemerides(satellite));
  for (const auto& [satellite, list] : store.glonass()) {
    for (const GlonassEphemeris& ephemeris : list) body.add(ephemeris);
  }
  for (const auto& [satellite, list] : store.sbas()) {
    for (const SbasEphemeris& ephemeris : list) body.add(ephemeris);
  }
  NavigationLosses losses = body.losses();
  if (version < 4 && store.parameters().bdgim) ++losses.left_out;

  const GpsTime data_time = last_transmission(store).value_or(GpsTime{});
  std::string text = format_navigation_header(body.version(), store.parameters(), data_time, comments_on(losses));
  if (version >= 4) text += format_parameter_records(store.parameters(), data_time, body.version());
  write_whole_file(path, text + body.text());
  return losses;
}

}  // namespace perigee::nav
