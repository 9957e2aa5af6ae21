#include "sdr/channels/channel_bank.hpp"

#include <tbb/parallel_for.h>

#include "dsp/acquisition/acquire.hpp"

namespace perigee::sdr {

void ChannelBank::start(const dsp::Detection& detection, double tuning_error_hz, const dsp::Baseband& baseband) {
  channels_.try_emplace(started_++, detection, tuning_error_hz, baseband, settings_);
  ++records_[{detection.signal, detection.prn}].acquisitions;
}

ChannelBank::News ChannelBank::advance(const dsp::Baseband& baseband, GpsTime reference) {
  std::vector<Channel*> running;
  for (auto& [number, channel] : channels_) {
    if (channel.active()) running.push_back(&channel);
  }
  tbb::parallel_for(std::size_t{0}, running.size(), [&](std::size_t i) { running[i]->advance(baseband, reference); });

  News news;
  for (Channel* channel : running) collect(*channel, news);
  news.time_slipped = std::ranges::any_of(running, &Channel::slipped_in_time);
  for (Channel* channel : running) {
    if (news.time_slipped && !channel->slipped_in_time()) channel->forget_time();
  }
  return news;
}

void ChannelBank::collect(Channel& channel, News& news) {
  const dsp::Detection now = channel.detection();
  SatelliteRecord& record = records_[{now.signal, now.prn}];
  if (const double locked_s = channel.newly_locked_s(); locked_s > 0) {
    record.locked_s += locked_s;
    record.cn0_dbhz += (now.cn0_dbhz - record.cn0_dbhz) * locked_s / record.locked_s;
  }
  for (const nav::Decoded& frame : channel.news()) {
    // LNAV does not name its satellite, so a cross-correlation would pass a stronger one's orbit off as its own.
    const auto explains = [&](const dsp::Detection& other) { return dsp::may_be_cross_correlation(now, other); };
    if (frame.ephemeris && !record.ephemeris && std::ranges::any_of(tracked(), explains)) return channel.disown();
    ++record.frames;
    record.ephemeris |= frame.ephemeris.has_value();
    news.frames.push_back(frame);
  }
  if (!channel.active() && channel.last_locked()) news.lost.push_back(*channel.last_locked());
}

void ChannelBank::forget_before(dsp::SampleTime instant) {
  for (auto& [number, channel] : channels_) channel.forget_before(instant);
  std::erase_if(channels_, [](const auto& entry) { return !entry.second.active() && !entry.second.has_past(); });
}

std::vector<dsp::Detection> ChannelBank::tracked() const {
  std::vector<dsp::Detection> detections;
  for (const auto& [number, channel] : channels_) {
    if (channel.active()) detections.push_back(channel.detection());
  }
  return detections;
}

DriftVerdict ChannelBank::drift() const {
  std::vector<CodeDrift> drifts;
  for (const auto& [number, channel] : channels_) {
    if (const auto drift = channel.code_drift()) drifts.push_back(*drift);
  }
  return judge_code_drift(drifts);
}

}  // namespace perigee::sdr
