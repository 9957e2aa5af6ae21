#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dsp/correlation/tuner.hpp"
#include "dsp/interference/cleaner.hpp"
#include "dsp/tracking/hole.hpp"
#include "sdr/input/sample_source.hpp"

namespace perigee::sdr {

/// Reads one stream into the basebands of the carriers in it.
class Band {
 public:
  /// How much of the past a search looks at.
  static constexpr double snapshot_s = 0.1;
  /// And one for faint signals.
  static constexpr double history_s = 0.2;

  Band(SampleSource& source, dsp::Mitigation mitigation);

  /// The baseband for a satellite's row, which other rows may share. It lasts as long as the band. Tune before reading.
  [[nodiscard]] const dsp::Baseband& tune(const dsp::Signal& row, dsp::Discriminator discriminator);

  /// Reads at least up to this time, which is no more than a snapshot ahead.
  void read_until(double time_s);
  /// What `read_until` does, in three steps for up to half a snapshot. Nothing that the band tells changes before the
  /// last, so the second may have a thread of its own.
  void hold();
  void fetch_until(double time_s);
  void publish();

  [[nodiscard]] bool over() const { return published_.over; }
  /// What ended the stream before its time. All samples up to there were read.
  [[nodiscard]] const std::optional<std::string>& fault() const { return published_.fault; }
  /// Those that the last reading met.
  [[nodiscard]] std::span<const Gap> gaps() const { return gaps_; }
  /// Those of known length that a snapshot or a channel may still meet.
  [[nodiscard]] const std::vector<dsp::Hole>& holes() const { return holes_; }
  [[nodiscard]] std::optional<Backlog> backlog() const { return source_.backlog(); }

  [[nodiscard]] const dsp::Cleaner::Findings& findings() const { return published_.findings; }
  /// What lies at this frequency in the samples. Of a real stream's aliases, the one beside its first carrier.
  [[nodiscard]] double radio_hz(double frequency_hz) const;
  /// Of some of the latest samples, the share at the end of their range.
  [[nodiscard]] double clipped_share() const { return published_.clipped_share; }

  [[nodiscard]] const StreamInfo& info() const { return source_.info(); }
  /// How far all of its basebands go.
  [[nodiscard]] dsp::StreamTime end() const;
  /// The first samples as they came, kept for a diagnosis.
  [[nodiscard]] std::span<const std::complex<float>> opening() const { return opening_; }

 private:
  struct Published {
    std::int64_t samples = 0;
    bool over = false;
    std::optional<std::string> fault;
    dsp::Cleaner::Findings findings;
    double clipped_share = 0;
  };

  [[nodiscard]] bool drained() const { return ended_ && cleaner_.empty(); }
  [[nodiscard]] std::size_t fill(std::span<std::complex<float>> samples);
  void inspect(std::span<const std::complex<float>> samples);
  void take_gaps();

  SampleSource& source_;
  dsp::Cleaner cleaner_;
  std::deque<dsp::Tuner> tuners_;
  /// Only if a tuner decimates.
  std::optional<dsp::Channeliser> channeliser_;
  std::int64_t samples_read_ = 0;
  std::vector<Gap> gaps_;
  std::vector<dsp::Hole> holes_;
  double clipped_share_ = 0;
  std::vector<std::complex<float>> opening_;
  std::optional<std::string> fault_;
  bool ended_ = false;
  Published published_;
};

}  // namespace perigee::sdr
