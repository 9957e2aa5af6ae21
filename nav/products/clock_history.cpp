#include "nav/products/clock_history.hpp"

#include <tuple>

#include "nav/products/joining.hpp"

namespace perigee::nav {

ClockHistory::ClockHistory(const std::vector<ClockTable>& tables, System system) {
  for (const ClockTable& table : tables) {
    std::optional<TimeSpan> span;
    for (const auto& [satellite, track] : table.tracks) {
      if (satellite.system == system) extend(span, {track.front().time, track.back().time});
    }
    if (!span) continue;
    File file{.span = *span, .own = {span->first - emission_lead, span->last}, .agency = table.agency};
    for (const auto& [satellite, track] : table.tracks) {
      if (satellite.system != system) continue;
      file.tracks.try_emplace(satellite, track, *span);
      file.samples += track.size();
    }
    files_.push_back(std::move(file));
  }
  std::ranges::sort(files_, {}, [](const File& file) { return std::tie(file.span.first, file.samples, file.agency); });
}

const ClockHistory::File* ClockHistory::file_at(GpsTime time) const {
  // Between files the one that ended last goes on, and before them all the first reaches back.
  const File* ended = nullptr;
  const File* coming = nullptr;
  for (auto file = files_.rbegin(); file != files_.rend(); ++file) {
    if (time < file->own.first) {
      if (coming == nullptr || file->span.first < coming->span.first) coming = &*file;
    } else if (time <= file->own.last) {
      return &*file;
    } else if (ended == nullptr || file->span.last > ended->span.last) {
      ended = &*file;
    }
  }
  return ended != nullptr ? ended : coming;
}

std::optional<ClockPoint> ClockHistory::at(SatelliteId satellite, GpsTime time) const {
  const File* file = file_at(time);
  if (file == nullptr) return std::nullopt;
  const auto track = file->tracks.find(satellite);
  return track != file->tracks.end() ? track->second.at(time) : std::nullopt;
}

bool ClockHistory::has(SatelliteId satellite) const {
  return std::ranges::any_of(files_, [&](const File& file) { return file.tracks.contains(satellite); });
}

std::optional<TimeSpan> ClockHistory::span() const {
  std::optional<TimeSpan> whole;
  for (const File& file : files_) extend(whole, file.span);
  return whole;
}

std::vector<GpsTime> ClockHistory::boundaries() const {
  std::vector<GpsTime> times;
  for (const File& file : files_) {
    if (file_at(file.span.first - 2 * emission_lead) != file_at(file.span.first)) times.push_back(file.span.first);
    // A short file inside a long one hands back.
    const GpsTime after = file.span.last + emission_lead;
    if (file_at(file.span.last) == &file && file_at(after) != &file) times.push_back(after);
  }
  return times;
}

}  // namespace perigee::nav
