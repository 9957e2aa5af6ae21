#include "apps/outlet_flags.hpp"

#include <fmt/core.h>

#include <fstream>

#include "apps/ground_position.hpp"
#include "apps/terminal_outlet.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "sdr/outputs/monitor.hpp"
#include "sdr/outputs/nmea_outlet.hpp"
#include "sdr/outputs/rtcm_outlet.hpp"

namespace perigee::apps {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view standard_output = "-";
constexpr const char* usual_monitor_port = "8157";

struct Protocol {
  std::string name;
  /// What its files begin with.
  std::string opening;
};

void add_targets(Flags& flags, const std::string& name, std::vector<std::string>& targets, const std::string& help) {
  flags.value(name, "TARGET,...", help, [&targets](const std::string& text) {
    for (const std::string_view target : split(text, ',')) {
      if (target.empty()) throw UsageError("a target is missing; give a file, a device, - or tcp://[HOST]:PORT");
      if (sdr::is_address(target)) std::ignore = sdr::parse_address(target);
      targets.emplace_back(target == "/dev/stdout" ? standard_output : target);
    }
  });
}

bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  const auto place = [&](const fs::path& path) { return fs::weakly_canonical(fs::absolute(path, ignored), ignored); };
  return fs::equivalent(a, b, ignored) || (!place(a).empty() && place(a) == place(b));
}

/// Opens each flag's targets, and sees that they spare the run's files and each other.
class Opener {
 public:
  Opener(std::vector<fs::path> files, OutletTargets& opened, Reporter& reporter)
      : files_(std::move(files)), opened_(opened), reporter_(reporter) {}

  [[nodiscard]] std::unique_ptr<sdr::Destination> open(const Protocol& protocol,
                                                       const std::vector<std::string>& targets) {
    std::vector<std::unique_ptr<sdr::Destination>> parts;
    parts.reserve(targets.size());
    for (const std::string& target : targets) {
      if (!sdr::is_address(target)) claim(target == standard_output ? "/dev/stdout" : target, protocol);
      parts.push_back(sdr::open_destination(target, protocol.name, reporter_));
      opened_[to_lower(protocol.name)].push_back(parts.back()->name());
    }
    return sdr::join_destinations(std::move(parts));
  }

 private:
  void claim(const fs::path& path, const Protocol& protocol) {
    if (std::ranges::any_of(files_, [&](const fs::path& file) { return same_file(file, path); })) {
      throw UsageError(
          fmt::format("{}: the run already reads or writes this; send the {} elsewhere", path.string(), protocol.name));
    }
    files_.push_back(path);

    // This spares the inputs that the command line does not name, such as the samples behind a metadata file.
    std::error_code ignored;
    if (path == "/dev/stdout" || !fs::is_regular_file(path, ignored)) return;
    std::string opening(protocol.opening.size(), '\0');
    if (std::ifstream(path).read(opening.data(), std::ssize(opening)) && opening != protocol.opening) {
      throw UsageError(fmt::format("{}: it holds something other than {}; remove it, or name another file",
                                   path.string(), protocol.name));
    }
  }

  std::vector<fs::path> files_;
  OutletTargets& opened_;
  Reporter& reporter_;
};

sdr::Address to_monitor_address(const std::string& text) {
  const std::string_view before = sdr::is_address(text) ? "" : parse_integer(text) ? "http://:" : "http://";
  sdr::Address address = sdr::parse_address(fmt::format("{}{}", before, text));
  if (address.scheme == "http" && address.path.empty() && address.user.empty()) return address;
  throw UsageError(fmt::format("'{}' will not do; give PORT or HOST:PORT", to_string(address)));
}

/// Unless a port is given, a second receiver takes any other.
std::unique_ptr<sdr::Monitor> open_monitor(const std::optional<sdr::Address>& address, double interval_s,
                                           const Console& console) {
  const auto warnings = [&console] { return console.warnings(); };
  if (address) return std::make_unique<sdr::Monitor>(*address, interval_s, warnings);
  try {
    return std::make_unique<sdr::Monitor>(to_monitor_address(usual_monitor_port), interval_s, warnings);
  } catch (const DataError&) {
    return std::make_unique<sdr::Monitor>(to_monitor_address("0"), interval_s, warnings);
  }
}

}  // namespace

void OutletRequest::add_flags(Flags& flags) {
  flags.group("Live outputs (a TARGET is a file, a FIFO, a serial device, - or tcp://[HOST]:PORT)");
  add_targets(flags, "--nmea", nmea, "Send NMEA 0183");
  add_targets(flags, "--rtcm", rtcm, "Send RTCM 3, as a base station does");
  flags.value("--station-id", "N", "In RTCM, from 0 to 4095 (default 0)", [this](const std::string& text) {
    const auto id = parse_integer(text).value_or(-1);
    if (id < 0 || id > 4095) throw UsageError(fmt::format("'{}' is no station id; give 0 to 4095", text));
    station_id = static_cast<int>(id);
  });
  flags.value("--station-position", "X,Y,Z", "Of the antenna, as surveyed, for RTCM (default: the receiver's fix)",
              [this](const std::string& text) { station_position = to_ground_position(text); });
  flags.text("--station-antenna", "TYPE", station_antenna, "Its name in ANTEX, for RTCM");

  flags.group("Seeing it");
  flags.choice("--status", {"line", "table"}, "On standard error (default: the table for a live source on a terminal)",
               [this](std::size_t choice) { table = choice == 1; });
  flags.toggle("--monitor", monitor, "Serve a live web page, to this machine alone");
  flags.value("--monitor-address", "[HOST:]PORT",
              fmt::format("Serve it there (default 127.0.0.1:{})", usual_monitor_port),
              [this](const std::string& text) { monitor_address = to_monitor_address(text); });
}

bool OutletRequest::takes_standard_output() const {
  return std::ranges::count(nmea, standard_output) + std::ranges::count(rtcm, standard_output) > 0;
}

OpenOutlets OutletRequest::open(const OutletContext& context, Console& console) const {
  OpenOutlets open;
  Opener opener(context.files, open.targets, console);
  if (!nmea.empty()) {
    open.outlets.push_back(
        std::make_unique<sdr::NmeaOutlet>(opener.open({"NMEA", "$G"}, nmea), context.settings.interval_s));
  }
  if (!rtcm.empty()) {
    open.outlets.push_back(std::make_unique<sdr::RtcmOutlet>(
        opener.open({"RTCM", "\xd3"}, rtcm), sdr::RtcmStation{station_id, station_position, station_antenna}, console));
  }

  const double interval_s = context.settings.interval_s;
  if (monitor || monitor_address) {
    auto page = open_monitor(monitor_address, interval_s, console);
    console.note(fmt::format("the monitor is at {}", page->url()));
    open.targets["monitor"] = {page->url()};
    open.outlets.push_back(std::move(page));
  }
  const bool live = std::ranges::any_of(context.streams, &sdr::StreamInfo::live);
  if (table.value_or(live && console.interactive() && !takes_standard_output())) {
    open.outlets.push_back(std::make_unique<TableOutlet>(console, interval_s));
  } else if (live) {
    open.outlets.push_back(std::make_unique<PositionOutlet>(console, interval_s));
  }
  return open;
}

}  // namespace perigee::apps
