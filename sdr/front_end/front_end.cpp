#include "sdr/front_end/front_end.hpp"

#include <fmt/core.h>
#include <tbb/task_group.h>

#include <atomic>
#include <exception>

#include "core/error.hpp"

namespace perigee::sdr {

class FrontEnd::Fetching {
 public:
  Fetching() = default;
  Fetching(const Fetching&) = delete;
  Fetching& operator=(const Fetching&) = delete;
  ~Fetching() {
    tasks_.cancel();
    tasks_.wait();
  }

  void start(Band& band, double time_s) {
    band.hold();
    tasks_.run([this, &band, time_s] {
      try {
        band.fetch_until(time_s);
      } catch (...) {
        if (!failed_.test_and_set()) failure_ = std::current_exception();
      }
    });
  }

  /// A failure waits for this, since the run may end without those samples.
  void finish() {
    tasks_.wait();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  tbb::task_group tasks_;
  std::atomic_flag failed_;
  std::exception_ptr failure_;
};

FrontEnd::FrontEnd(const SampleSources& sources, const Signals& asked, Reporter& reporter, dsp::Mitigation mitigation,
                   dsp::Discriminator discriminator) {
  for (const auto& source : sources) bands_.emplace_back(*source, mitigation);
  const std::vector<StreamInfo> streams = infos_of(sources);
  signals_ = choose_signals(streams, asked);
  for (const dsp::Signal* signal : signals_) tune(*signal, streams, discriminator);
  for (std::size_t band = 0; band < bands_.size(); ++band) {
    if (!signals_in(band).empty()) continue;
    reporter.warn(fmt::format("{}: not used, since it holds no signal that the other streams lack; check --center",
                              streams[band].name));
  }
  read(Band::snapshot_s);
  drop_long_codes(reporter);
}

void FrontEnd::tune(const dsp::Signal& signal, std::span<const StreamInfo> streams, dsp::Discriminator discriminator) {
  for (int prn = signal.prns.first; prn <= signal.prns.last; ++prn) {
    const dsp::Signal& row = dsp::signal_of(signal.id, prn);
    const auto band = best_stream(streams, row);
    if (!band) continue;
    Feed& feed = feeds_[{signal.id, prn}] = {.band = *band, .holes = &bands_[*band].holes()};
    for (const SignalId id : row.sidebands)
      feed.basebands.push_back(&bands_[*band].tune(dsp::signal_of(id), discriminator));
    if (row.sidebands.empty()) feed.basebands.push_back(&bands_[*band].tune(row, discriminator));
  }
}

void FrontEnd::drop_long_codes(Reporter& reporter) {
  const double shortest_s = std::ranges::min(signals_, {}, &dsp::Signal::period_s)->period_s();
  std::erase_if(feeds_, [](const auto& entry) {
    return dsp::Snapshot::of(*entry.second.basebands.front()).whole_periods(dsp::signal_of(entry.first.first)) == 0;
  });
  const bool dropped = std::erase_if(signals_, [&](const dsp::Signal* signal) { return prns(*signal).empty(); }) > 0;
  if (signals_.empty()) {
    throw DataError(fault().value_or(fmt::format(
        "{}: too short: its {:.3g} ms of samples do not hold a code period of {:g} ms; check --format and --rate, "
        "or record for longer",
        bands_.front().info().name, now_.elapsed_s() * 1e3, shortest_s * 1e3)));
  }
  if (dropped) reporter.warn("the samples are shorter than the code of some signals, which are left out");
}

bool FrontEnd::read(double duration_s) {
  if (std::ranges::all_of(bands_, &Band::over)) return false;
  asked_s_ += duration_s;
  if (fetching_) fetching_->finish();
  for (Band& band : bands_) band.read_until(asked_s_);
  const auto rank = [](const Band& band) {
    return std::pair{band.over(), band.over() ? -band.end().elapsed_s() : band.end().elapsed_s()};
  };
  now_ = std::ranges::min_element(bands_, {}, rank)->end();
  return true;
}

void FrontEnd::read_ahead(double duration_s) {
  if (!std::ranges::all_of(bands_, [](const Band& band) { return band.info().length && !band.info().live; })) return;
  if (!fetching_) fetching_ = std::make_shared<Fetching>();
  for (Band& band : bands_) fetching_->start(band, asked_s_ + duration_s);
}

std::optional<std::string> FrontEnd::fault() const {
  for (const Band& band : bands_) {
    if (band.fault()) return band.fault();
  }
  return std::nullopt;
}

std::optional<Backlog> FrontEnd::backlog() const {
  std::optional<Backlog> longest;
  for (const Band& band : bands_) {
    const auto own = band.backlog();
    if (own && (!longest || own->waiting_s > longest->waiting_s)) longest = own;
  }
  return longest;
}

bool FrontEnd::snapshot_has_holes() const {
  return std::ranges::any_of(bands_, [&](const Band& band) {
    double missing_s = 0;
    for (const dsp::Hole& hole : band.holes()) missing_s += hole.overlap_s(now_ - Band::snapshot_s, Band::snapshot_s);
    return missing_s > Band::snapshot_s / 3;
  });
}

Signals FrontEnd::signals_in(std::size_t band) const {
  Signals held;
  std::ranges::copy_if(signals_, std::back_inserter(held), [&](const dsp::Signal* signal) {
    return std::ranges::any_of(prns(*signal), [&](int prn) { return feed(signal->id, prn).band == band; });
  });
  return held;
}

std::vector<int> FrontEnd::prns(const dsp::Signal& signal) const {
  std::vector<int> held;
  for (int prn = signal.prns.first; prn <= signal.prns.last; ++prn) {
    if (feeds_.contains({signal.id, prn})) held.push_back(prn);
  }
  return held;
}

}  // namespace perigee::sdr
