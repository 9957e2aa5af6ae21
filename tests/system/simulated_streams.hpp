#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "sdr/input/sample_source.hpp"
#include "sim/truth/truth.hpp"

namespace perigee::test {

/// A scenario's bands, which must be ci8, made only as far as they are read. The truth must outlive it.
class SimulatedStreams {
 public:
  explicit SimulatedStreams(const sim::Truth& truth);
  ~SimulatedStreams();

  [[nodiscard]] const sdr::SampleSources& sources() const { return sources_; }

  /// Empty at the end.
  [[nodiscard]] std::vector<std::uint8_t> next_block(std::size_t band);

 private:
  void make(const sim::Truth& truth);

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::deque<std::vector<std::uint8_t>>> blocks_;
  bool over_ = false;
  sdr::SampleSources sources_;
  std::jthread maker_;
};

}  // namespace perigee::test
