#include "nav/products/bias_table.hpp"

#include <set>
#include <tuple>

#include "nav/products/differential_biases.hpp"
#include "nav/products/joining.hpp"

namespace perigee::nav {
namespace {

/// Monthly solutions appear a week or two after their month.
constexpr Seconds code_bias_life{45 * seconds_per_day};

/// Of entries in order of their start: the last that covers `time`, or else the nearest within `reach`.
template <class Entry>
const Entry* entry_at(const std::vector<Entry>& history, GpsTime time, Seconds reach) {
  const auto coming =
      std::ranges::upper_bound(history, time + emission_lead, {}, [](const Entry& entry) { return entry.valid.first; });
  const Entry* nearest = coming != history.end() ? &*coming : nullptr;
  for (auto entry = std::make_reverse_iterator(coming); entry != history.rend(); ++entry) {
    if (time <= entry->valid.last) return &*entry;
    if (nearest == nullptr || entry->valid.distance_to(time) < nearest->valid.distance_to(time)) nearest = &*entry;
  }
  return nearest != nullptr && nearest->valid.distance_to(time) <= reach ? nearest : nullptr;
}

template <class Histories>
const Histories::mapped_type::value_type* find_entry(const Histories& histories,
                                                     const typename Histories::key_type& key, GpsTime time,
                                                     Seconds reach) {
  const auto history = histories.find(key);
  return history != histories.end() ? entry_at(history->second, time, reach) : nullptr;
}

/// Of two that start together the shorter comes later, and so wins.
template <class Histories>
void put_in_order(Histories& histories) {
  for (auto& [key, history] : histories) {
    std::ranges::stable_sort(history, [](const auto& a, const auto& b) {
      return std::tie(a.valid.first, b.valid.last) < std::tie(b.valid.first, a.valid.last);
    });
  }
}

}  // namespace

BiasTable::BiasTable(const std::vector<BiasList>& files) {
  // Phase biases hold only with the code biases that were published with them, so those come last and win a tie.
  std::vector<const BiasList*> ordered;
  ordered.reserve(files.size());
  for (const BiasList& file : files) ordered.push_back(&file);
  std::ranges::stable_sort(ordered, {}, [](const BiasList* file) { return file->phase.size(); });

  std::map<SatelliteId, std::vector<DifferentialBias>> differences;
  for (const BiasList* file : ordered) {
    for (const auto& bias : file->code) code_[{bias.satellite, bias.code}].push_back({bias.valid, bias.bias_m});
    for (const auto& bias : file->phase) phase_[{bias.satellite, bias.code}].push_back({bias.valid, bias.bias_m});
    for (const auto& bias : file->wide_lane) wide_lane_[bias.satellite].push_back({bias.valid, bias.bias_cycles});
    for (const auto& bias : file->differential) differences[bias.satellite].push_back(bias);
  }
  put_in_order(code_);
  put_in_order(phase_);
  put_in_order(wide_lane_);
  for (const auto& [satellite, list] : differences) add_differences(satellite, list);
}

void BiasTable::add_differences(SatelliteId satellite, const std::vector<DifferentialBias>& differences) {
  std::map<std::pair<ObservationCode, ObservationCode>, std::vector<DifferentialBias>> by_pair;
  std::set<GpsTime> changes;
  for (const DifferentialBias& bias : differences) {
    by_pair[{bias.first, bias.second}].push_back(bias);
    changes.insert({bias.valid.first, bias.valid.last});
  }
  put_in_order(by_pair);

  // One solution for each stretch of time in which no difference changes.
  for (auto start = changes.begin(), end = std::next(start); end != changes.end(); start = end++) {
    const TimeSpan stretch{*start, *end};
    const GpsTime middle = stretch.first + (stretch.last - stretch.first) / 2;
    std::vector<DifferentialBias> links;
    for (const auto& [pair, history] : by_pair) {
      if (const auto* link = entry_at(history, middle, code_bias_life)) links.push_back(*link);
    }
    if (std::ranges::none_of(links, [&](const auto& link) { return link.valid.contains(middle); })) continue;
    for (const auto& [code, bias_m] : biases_from_differences(satellite.system, links)) {
      code_from_differences_[{satellite, code}].push_back({stretch, bias_m});
    }
  }
}

std::optional<double> BiasTable::code_m(SatelliteId satellite, ObservationCode code, GpsTime time) const {
  // P, Y and W are one signal of GPS, tracked in three ways, and files list it as W.
  if (satellite.system == System::gps && (code.attribute == 'P' || code.attribute == 'Y')) code.attribute = 'W';
  if (const Entry* own = find_entry(code_, {satellite, code}, time, code_bias_life)) return own->value;
  const Entry* derived = find_entry(code_from_differences_, {satellite, code}, time, code_bias_life);
  if (derived == nullptr) return std::nullopt;

  // Published and derived values need not share a datum. If the satellite has both, only a step within a band is safe.
  bool has_published = false;
  for (auto other = code_.lower_bound({satellite, {0, 0}}); other != code_.end() && other->first.first == satellite;
       ++other) {
    const Entry* published = entry_at(other->second, time, code_bias_life);
    if (published == nullptr) continue;
    has_published = true;
    if (other->first.second.band != code.band) continue;
    if (const Entry* twin = find_entry(code_from_differences_, other->first, time, code_bias_life)) {
      return published->value + derived->value - twin->value;
    }
  }
  return has_published ? std::nullopt : std::optional(derived->value);
}

std::optional<double> BiasTable::phase_m(SatelliteId satellite, ObservationCode code, GpsTime time) const {
  if (const Entry* own = find_entry(phase_, {satellite, code}, time, emission_lead)) return own->value;
  const auto end = phase_.upper_bound({satellite, {code.band, 'Z'}});
  for (auto other = phase_.lower_bound({satellite, {code.band, 'A'}}); other != end; ++other) {
    if (const Entry* entry = entry_at(other->second, time, emission_lead)) return entry->value;
  }
  return std::nullopt;
}

std::optional<double> BiasTable::wide_lane_cycles(SatelliteId satellite, GpsTime time) const {
  const Entry* entry = find_entry(wide_lane_, satellite, time, emission_lead);
  return entry != nullptr ? std::optional(entry->value) : std::nullopt;
}

}  // namespace perigee::nav
