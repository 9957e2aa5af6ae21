#include "tests/system/simulated_streams.hpp"

#include <algorithm>

#include "sim/synthesis/synthesiser.hpp"

namespace perigee::test {
namespace {

struct Enough : std::exception {};

class Source final : public sdr::SampleSource {
 public:
  Source(SimulatedStreams& streams, std::size_t band, const sim::SampleSettings& settings)
      : streams_(streams),
        band_(band),
        info_{.name = "simulated", .rate_hz = settings.rate_hz, .center_hz = settings.center_hz} {}

  [[nodiscard]] const sdr::StreamInfo& info() const override { return info_; }

  std::size_t read(std::span<std::complex<float>> samples) override {
    if (used_ == block_.size()) {
      block_ = streams_.next_block(band_);
      used_ = 0;
    }
    const std::size_t count = std::min(samples.size(), (block_.size() - used_) / 2);
    std::copy_n(reinterpret_cast<const std::int8_t*>(block_.data()) + used_, 2 * count,
                reinterpret_cast<float*>(samples.data()));
    used_ += 2 * count;
    return count;
  }

 private:
  SimulatedStreams& streams_;
  std::size_t band_;
  sdr::StreamInfo info_;
  std::vector<std::uint8_t> block_;
  std::size_t used_ = 0;
};

}  // namespace

SimulatedStreams::SimulatedStreams(const sim::Truth& truth) : blocks_(truth.scenario().bands.size()) {
  for (const sim::SampleSettings& band : truth.scenario().bands)
    sources_.push_back(std::make_unique<Source>(*this, sources_.size(), band));
  maker_ = std::jthread([this, &truth] { make(truth); });
}

SimulatedStreams::~SimulatedStreams() {
  const std::scoped_lock lock(mutex_);
  over_ = true;
  changed_.notify_all();
}

void SimulatedStreams::make(const sim::Truth& truth) {
  const auto take = [&](std::size_t band, std::span<const std::uint8_t> bytes) {
    std::unique_lock lock(mutex_);
    changed_.wait(
        lock, [&] { return over_ || std::ranges::any_of(blocks_, [](const auto& some) { return some.size() < 8; }); });
    if (over_) throw Enough();
    blocks_[band].emplace_back(bytes.begin(), bytes.end());
    changed_.notify_all();
  };
  try {
    Reporter quiet;
    sim::synthesise_samples(truth, take, quiet);
  } catch (const Enough&) {
    return;
  }
  const std::scoped_lock lock(mutex_);
  over_ = true;
  changed_.notify_all();
}

std::vector<std::uint8_t> SimulatedStreams::next_block(std::size_t band) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return over_ || !blocks_[band].empty(); });
  if (blocks_[band].empty()) return {};
  std::vector<std::uint8_t> block = std::move(blocks_[band].front());
  blocks_[band].pop_front();
  changed_.notify_all();
  return block;
}

}  // namespace perigee::test
