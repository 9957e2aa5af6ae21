#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "apps/console.hpp"
#include "apps/flags.hpp"
#include "sdr/input/sample_source.hpp"
#include "sdr/net/address.hpp"
#include "sdr/outputs/outlet.hpp"
#include "sdr/receiver_settings.hpp"

namespace perigee::apps {

/// The run that outlets are opened for.
struct OutletContext {
  std::span<const sdr::StreamInfo> streams;
  const sdr::ReceiverSettings& settings;
  /// Its inputs and its other results, which no outlet may overwrite.
  std::vector<std::filesystem::path> files;
};

/// By flag, with the ports that were really taken.
using OutletTargets = std::map<std::string, std::vector<std::string>>;

struct OpenOutlets {
  sdr::Outlets outlets;
  OutletTargets targets;
};

/// Where the user wants the results as they are made, besides the output folder.
struct OutletRequest {
  std::vector<std::string> nmea;
  std::vector<std::string> rtcm;
  int station_id = 0;
  std::optional<nav::Position<nav::Itrf>> station_position;
  std::string station_antenna;

  bool monitor = false;
  std::optional<sdr::Address> monitor_address;
  /// The table rather than the line. If unsaid, for a live source on a terminal.
  std::optional<bool> table;

  void add_flags(Flags& flags);

  /// Then nothing else may be printed there.
  [[nodiscard]] bool takes_standard_output() const;
  /// Takes the ports and tries the files, but overwrites nothing yet.
  [[nodiscard]] OpenOutlets open(const OutletContext& context, Console& console) const;
};

}  // namespace perigee::apps
