#include "sdr/channels/channel_bank.hpp"

#include <tbb/parallel_for.h>

#include <functional>
#include <set>
#include <utility>

#include "dsp/acquisition/acquire.hpp"

namespace perigee::sdr {

namespace {

/// From another signal of the satellite the time is exact, so the two agree in whole milliseconds. Any other satellite
/// tells the second of a frame.
void learn_from_others(Channel& channel, std::span<Channel* const> all, GpsTime reference) {
  const auto instant = channel.undated_instant();
  if (!instant && channel.satellite()) return;
  std::optional<GpsTime> rough;
  for (const Channel* other : all) {
    const bool sibling = other != &channel && other->lead().is(channel.signal(), channel.prn());
    if (sibling && !channel.satellite() && other->satellite()) channel.identify(*other->satellite());
    const auto time = channel.undated_instant() ? other->transmitted_about(*instant, reference) : std::nullopt;
    if (!time) continue;
    rough = time;
    using enum TimeAnchor::Source;
    if (sibling) channel.date(*time, other->band() == channel.band() ? receiver : other_band);
  }
  if (rough && channel.undated_instant()) channel.date_roughly(*rough);
}

/// Two frequency channels that name one slot are a satellite and its image.
bool has_stronger_twin(const Channel& channel, std::span<Channel* const> all) {
  return channel.signal().has_channels() && channel.satellite() && std::ranges::any_of(all, [&](const Channel* other) {
           return other->signal().id == channel.signal().id && other->prn() != channel.prn() && other->present() &&
                  other->satellite() == channel.satellite() &&
                  other->detection().cn0_dbhz > channel.detection().cn0_dbhz;
         });
}

/// Those that are there, and whose codes have this one's length and carrier.
std::vector<dsp::Detection> others_like(const Channel& channel, std::span<Channel* const> all) {
  std::vector<dsp::Detection> others;
  for (const Channel* other : all) {
    const dsp::Signal& signal = other->signal();
    const bool alike =
        signal.carrier_hz == channel.signal().carrier_hz && signal.period_s() == channel.signal().period_s();
    if (alike && other->present() && !other->coasting()) others.push_back(other->detection());
  }
  return others;
}

/// The first channel of each satellite.
std::set<const Channel*> firsts_of(std::span<Channel* const> channels) {
  std::set<const Channel*> firsts;
  for (const Channel* channel : channels) {
    const auto is_sibling = [&](const Channel* other) { return other->lead().is(channel->signal(), channel->prn()); };
    if (std::ranges::none_of(firsts, is_sibling)) firsts.insert(channel);
  }
  return firsts;
}

}  // namespace

void ChannelBank::start(const dsp::Detection& detection, double tuning_error_hz, const Feed& feed) {
  channels_.try_emplace(started_++, detection, tuning_error_hz, feed, settings_);
  ++records_[{detection.signal, detection.prn}].acquisitions;
  highest_rate_hz_ = std::max(highest_rate_hz_, feed.basebands.front()->rate_hz());
}

ChannelBank::News ChannelBank::advance(double duration_s, GpsTime reference) {
  std::vector<Channel*> running;
  for (auto& [number, channel] : channels_) {
    if (channel.active()) running.push_back(&channel);
  }
  std::vector<const Channel*> were_present;
  std::ranges::copy_if(running, std::back_inserter(were_present), &Channel::present);
  for (Channel* channel : running) {
    if (channel->coasting()) channel->beware_of(others_like(*channel, running));
  }
  // All channels take one slice of a band before the next, so that it stays in the second-level cache.
  constexpr double slice_samples = 170e3;
  std::ranges::stable_sort(running, {}, &Channel::band);
  const auto slices = static_cast<int>(std::ceil(duration_s * highest_rate_hz_ / slice_samples));
  for (int left = slices - 1; left > 0; --left)
    tbb::parallel_for(std::size_t{0}, running.size(),
                      [&](std::size_t i) { running[i]->track(duration_s * left / slices); });
  tbb::parallel_for(std::size_t{0}, running.size(), [&](std::size_t i) { running[i]->advance(reference); });

  News news{.time_slipped = std::ranges::any_of(running, &Channel::slipped_in_time)};
  for (Channel* channel : running) {
    if (news.time_slipped && !channel->slipped_in_time()) channel->forget_time();
  }
  for (Channel* channel : running) learn_from_others(*channel, running, reference);
  for (Channel* channel : running) {
    if (has_stronger_twin(*channel, running)) channel->disown();
  }
  for (Channel* channel : running) collect(*channel, reference, news);
  for (const Channel* channel : were_present) {
    if (!channel->present() && channel->last_locked()) news.lost.push_back(*channel->last_locked());
  }
  end_races();
  return news;
}

// A search may start a second channel on a signal that is away. The first keeps it if it finds it in time.
void ChannelBank::end_races() {
  std::map<std::pair<SignalId, int>, Channel*> firsts;
  for (auto& [number, channel] : channels_) {
    if (!channel.active() || records_[{channel.signal().id, channel.prn()}].acquisitions < 2) continue;
    const auto [first, alone] = firsts.try_emplace({channel.signal().id, channel.prn()}, &channel);
    if (alone) continue;
    if (first->second->present()) {
      channel.disown();
      --records_[first->first].acquisitions;
    } else if (channel.last_locked()) {
      std::exchange(first->second, &channel)->stop();
    }
  }
}

void ChannelBank::collect(Channel& channel, GpsTime reference, News& news) {
  const dsp::Detection now = channel.detection();
  SatelliteRecord& record = records_[{now.signal, now.prn}];
  if (const double locked_s = channel.newly_locked_s(); locked_s > 0) {
    record.locked_s += locked_s;
    record.cn0_dbhz += (now.cn0_dbhz - record.cn0_dbhz) * locked_s / record.locked_s;
  }
  for (const Channel::Message& message : channel.news()) {
    if (!channel.active() && !channel.has_past()) break;  // it was disowned
    const nav::Decoded& frame = message.decoded;
    const bool has_orbit = frame.ephemeris || frame.glonass_ephemeris || frame.sbas_ephemeris;
    // LNAV does not name its satellite, so a cross-correlation would pass a stronger one's orbit off as its own.
    // A signal that has faded since it was found is judged by its mean.
    const auto explains = [&](const dsp::Detection& other) {
      dsp::Detection usual = now;
      if (record.acquisitions == 1) usual.cn0_dbhz = std::max(now.cn0_dbhz, record.cn0_dbhz);
      return dsp::signal_of(other.signal, other.prn).message == channel.signal().message &&
             dsp::may_be_cross_correlation(usual, other);
    };
    if (has_orbit && !record.ephemeris && std::ranges::any_of(tracked(), explains)) return channel.disown();
    ++record.frames;
    record.ephemeris |= has_orbit;
    news.frames.push_back(frame);
    if (frame.e6_page)
      news.pages.push_back({channel.signal().satellite(now.prn), channel.start_of(message, reference), *frame.e6_page});
  }
}

void ChannelBank::forget_before(dsp::StreamTime instant) {
  for (auto& [number, channel] : channels_) channel.forget_before(instant);
  std::erase_if(channels_, [](const auto& entry) { return !entry.second.active() && !entry.second.has_past(); });
}

std::vector<dsp::Detection> ChannelBank::clear() {
  std::vector<dsp::Detection> last;
  for (const auto& [number, channel] : std::exchange(channels_, {})) {
    if (channel.present()) last.push_back(channel.last_locked().value_or(channel.detection()));
  }
  return last;
}

void ChannelBank::keep_only(std::size_t count) {
  std::vector<Channel*> running;
  for (auto& [number, channel] : channels_) {
    channel.present() ? running.push_back(&channel) : channel.stop();
  }
  std::ranges::stable_sort(running, std::greater{},
                           [](const Channel* channel) { return channel->detection().cn0_dbhz; });
  // A fix needs satellites, so second signals go before any first one.
  std::ranges::stable_partition(
      running, [firsts = firsts_of(running)](const Channel* channel) { return firsts.contains(channel); });
  for (std::size_t i = count; i < running.size(); ++i) running[i]->stop();
}

std::vector<dsp::Detection> ChannelBank::tracked() const {
  std::vector<dsp::Detection> detections;
  for (const auto& [number, channel] : channels_) {
    if (channel.present()) detections.push_back(channel.detection());
  }
  return detections;
}

std::vector<Lead> ChannelBank::leads() const {
  std::vector<Lead> leads;
  for (const auto& [number, channel] : channels_) {
    if (channel.active() && channel.newly_locked_s() > 0) leads.push_back(channel.lead());
  }
  return leads;
}

// Those that are away count, so that a blocked sky is not surveyed while they coast.
bool ChannelBank::has_any_in(std::size_t band) const {
  return std::ranges::any_of(channels_,
                             [&](const auto& entry) { return entry.second.active() && entry.second.band() == band; });
}

DriftVerdict ChannelBank::drift(std::size_t band) const {
  std::vector<CodeDrift> drifts;
  for (const auto& [number, channel] : channels_) {
    if (const auto drift = channel.code_drift(); drift && channel.band() == band) drifts.push_back(*drift);
  }
  return judge_code_drift(drifts);
}

}  // namespace perigee::sdr
