#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dsp/correlation/tuner.hpp"
#include "dsp/sample_time.hpp"
#include "sdr/input/sample_source.hpp"

namespace perigee::sdr {

/// Reads one stream into the basebands of the carriers in it.
class Band {
 public:
  /// How much of the past a search looks at.
  static constexpr double snapshot_s = 0.1;

  explicit Band(SampleSource& source) : source_(source) {}

  /// The baseband for a satellite's row, which other rows may share. It lasts as long as the band. Tune before reading.
  [[nodiscard]] const dsp::Baseband& tune(const dsp::Signal& row);

  /// Reads at least up to this time, which is no more than a snapshot ahead.
  void read_until(double time_s);
  [[nodiscard]] bool over() const { return over_; }
  /// What ended the stream before its time. All samples up to there were read.
  [[nodiscard]] const std::optional<std::string>& fault() const { return fault_; }

  [[nodiscard]] const StreamInfo& info() const { return source_.info(); }
  /// How far all of its basebands go.
  [[nodiscard]] dsp::StreamTime end() const;
  /// The first samples as they came, kept for a diagnosis.
  [[nodiscard]] std::span<const std::complex<float>> opening() const { return opening_; }

 private:
  [[nodiscard]] std::size_t fill_chunk();

  SampleSource& source_;
  std::deque<dsp::Tuner> tuners_;
  /// Only if a tuner decimates.
  std::optional<dsp::Channeliser> channeliser_;
  std::int64_t samples_read_ = 0;
  std::vector<std::complex<float>> chunk_;
  std::vector<std::complex<float>> opening_;
  std::optional<std::string> fault_;
  bool over_ = false;
};

}  // namespace perigee::sdr
