#pragma once

#include "apps/report/positions.hpp"
#include "apps/report/sky.hpp"
#include "dsp/signal_table.hpp"
#include "sdr/front_end/front_end.hpp"
#include "sdr/outputs/outlet.hpp"

namespace perigee::apps::report {

/// What the report of a receiver's run plots. Its memory is bounded, since a run may last for months.
class ReceptionLog {
 public:
  ReceptionLog(dsp::Signals signals, Seconds interval) : signals_(std::move(signals)), interval_(interval) {}

  /// About once a second.
  void take(const sdr::FrontEnd& front_end, const sdr::ReceiverStatus& status);
  void take(const sdr::EpochReport& epoch);

  [[nodiscard]] Section samples() const;
  /// With `dated`, the count of samples has told the time throughout.
  [[nodiscard]] Section signals(bool dated) const;
  [[nodiscard]] Section positions() const;

  [[nodiscard]] const std::optional<Positions>& places() const { return positions_; }
  [[nodiscard]] const std::optional<nav::SolutionRow>& last_row() const { return last_row_; }

 private:
  struct Spectrum {
    Plot frame;
    Plot histogram;
    sdr::BandStatus first;
    std::vector<Tally> levels_db;
  };
  struct Channel {
    std::string name;
    Bins cn0_dbhz{1};
  };

  void take_spectra(const sdr::FrontEnd& front_end, const sdr::ReceiverStatus& status);
  void take_code_errors(const ObservationEpoch& epoch);

  dsp::Signals signals_;
  Seconds interval_;

  std::vector<Spectrum> spectra_;
  double elapsed_s_ = 0;
  /// Of the first sample.
  std::optional<GpsTime> start_;
  std::map<std::pair<SignalId, int>, Channel> channels_;
  std::map<SignalId, Bins> phase_errors_deg_;
  Trace tracked_{1};
  Trace locked_{1};
  SkyTracks sky_;

  std::optional<nav::TimeSpan> epochs_;
  std::map<nav::SatelliteSignal, std::pair<GpsTime, double>> code_less_carrier_m_;
  std::map<SignalId, Bins> code_errors_m_;
  std::optional<Positions> positions_;
  std::optional<Quality> quality_;
  std::optional<nav::SolutionRow> last_row_;
};

}  // namespace perigee::apps::report
