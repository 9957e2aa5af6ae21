#pragma once

#include <map>
#include <memory>

#include "core/reporter.hpp"
#include "dsp/acquisition/snapshot.hpp"
#include "sdr/front_end/band.hpp"
#include "sdr/front_end/coverage.hpp"
#include "sdr/front_end/feed.hpp"

namespace perigee::sdr {

/// All streams of a run, read in step. Their first samples are of one instant, and one oscillator times them all.
class FrontEnd {
 public:
  /// Tunes to the signals asked for, or else to all that the streams hold, and reads the first snapshot. Throws a
  /// `DataError` if that holds no code period. The sources must outlive it.
  FrontEnd(const SampleSources& sources, const Signals& asked, Reporter& reporter, dsp::Mitigation mitigation = {},
           dsp::Discriminator discriminator = dsp::Discriminator::narrow);

  /// Reads `duration_s` more, which is no longer than a snapshot. False once all streams are over.
  bool read(double duration_s);
  /// Lets other threads begin on the next `read`, which will be of no less than this and half a snapshot at most. It
  /// changes no result. Only files are read ahead: other streams may be slow to come, or come through one pipe.
  void read_ahead(double duration_s);
  /// How far the streams go that are not over, or else the longest.
  [[nodiscard]] dsp::StreamTime now() const { return now_; }
  /// The first that ended a stream before its time.
  [[nodiscard]] std::optional<std::string> fault() const;
  /// Of the stream that is furthest behind. Empty if all wait for their reader.
  [[nodiscard]] std::optional<Backlog> backlog() const;
  /// Too much of some stream's newest snapshot is missing for a search.
  [[nodiscard]] bool snapshot_has_holes() const;

  [[nodiscard]] const std::deque<Band>& bands() const { return bands_; }
  [[nodiscard]] const Signals& signals() const { return signals_; }
  [[nodiscard]] Signals signals_in(std::size_t band) const;
  /// Those that can be received, which of frequency channels may be only some.
  [[nodiscard]] std::vector<int> prns(const dsp::Signal& signal) const;
  [[nodiscard]] const Feed& feed(SignalId signal, int prn) const { return feeds_.at({signal, prn}); }

 private:
  class Fetching;

  void tune(const dsp::Signal& signal, std::span<const StreamInfo> streams, dsp::Discriminator discriminator);
  void drop_long_codes(Reporter& reporter);

  std::deque<Band> bands_;
  Signals signals_;
  std::map<std::pair<SignalId, int>, Feed> feeds_;
  double asked_s_ = 0;
  dsp::StreamTime now_;
  /// Last, so that it ends before the bands do.
  std::shared_ptr<Fetching> fetching_;
};

}  // namespace perigee::sdr
