#pragma once

#include <filesystem>
#include <optional>

#include "apps/console.hpp"
#include "apps/correction_flags.hpp"
#include "apps/outlet_flags.hpp"
#include "apps/report/report.hpp"
#include "apps/sample_flags.hpp"
#include "sdr/corrections/correction_summary.hpp"
#include "sdr/input/live/live_options.hpp"
#include "sdr/receiver.hpp"

namespace perigee::apps {

/// All that the user can say to the receiver.
struct ReceiveRequest {
  SampleRequest input;
  std::filesystem::path folder;
  bool record = false;
  double interval_s = 1;
  std::optional<GpsTime> date;
  std::optional<std::filesystem::path> navigation_file;
  std::optional<nav::Position<nav::Itrf>> rough_position;
  std::optional<double> pll_bandwidth_hz;
  std::optional<double> dll_bandwidth_hz;
  bool double_delta = false;
  double elevation_mask_deg = 5;
  double rinex_version = 3.05;
  std::optional<Seconds> rotation;
  std::optional<std::filesystem::path> state_file;
  bool no_notch = false;
  bool no_blanking = false;
  OutletRequest outlets;
  CorrectionRequest corrections;
};

/// A finished run, and the settings that were in effect.
struct Reception {
  std::vector<sdr::StreamInfo> streams;
  sdr::ReceiverSettings settings;
  sdr::ReceiverSummary summary;
  /// The content of summary.json.
  std::string json;
  std::optional<std::filesystem::path> state_file;
  OutletTargets outlet_targets;
  std::optional<sdr::CorrectionSummary> corrections;
  /// One for each stream.
  std::vector<sdr::LiveSettings> live_settings;
  /// The content of report.html, if files were written.
  report::Report report;

  /// It was stopped before the end of a recording.
  [[nodiscard]] bool cut_short() const;
  /// Throws a `DataError` if the samples were faulty or gave no fix.
  void require_success() const;
};

/// Runs the receiver and fills the folder. Each file is valid at any moment of the run.
[[nodiscard]] Reception receive_into_folder(const ReceiveRequest& request, Console& console);

}  // namespace perigee::apps
