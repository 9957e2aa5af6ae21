#include "nav/formats/crd.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "core/text.hpp"
#include "nav/formats/product_fields.hpp"

namespace perigee::nav {
namespace {

StationWeather weather_at(const std::map<GpsTime, StationWeather>& readings, GpsTime time) {
  const auto after = readings.lower_bound(time);
  if (after == readings.begin()) return after->second;
  const auto& [earlier, a] = *std::prev(after);
  if (after == readings.end()) return a;
  const auto& [later, b] = *after;
  const double share = (time - earlier) / (later - earlier);
  return {std::lerp(a.pressure_hpa, b.pressure_hpa, share), std::lerp(a.temperature_k, b.temperature_k, share),
          std::lerp(a.humidity_percent, b.humidity_percent, share)};
}

/// A header stays in force until the next of its kind.
class CrdReader {
 public:
  void take(const Line& line) {
    Words words(line);
    const std::string type = to_lower(words.next());
    if (type == "h1") return take_format(line, words);
    if (type == "h2") return take_station(line, words);
    if (type == "h3") return take_target(words);
    if (type == "h4") return take_session(line, words);
    if (type == "h8" || type == "h9") return close_session();
    if (type == "c0") return take_configuration(line, words);
    if (type == "11") return take_point(line, words);
    if (type == "20") return take_weather(line, words);
    if (type == "10") ++ranges_.ranges_skipped;
    if (type.size() != 2) line.fail(fmt::format("'{}' is no type of record", type));
  }

  [[nodiscard]] bool in_session() const { return start_.has_value(); }
  [[nodiscard]] LaserRanges& ranges() { return ranges_; }

 private:
  void take_format(const Line& line, Words& words) {
    close_session();
    if (to_lower(words.next()) != "crd") line.fail("this is not the header of a CRD file");
    if (const int version = words.integer("the version"); version < 0 || version > 2)
      line.fail(fmt::format("CRD version {} is not known", version), "get the file in version 1 or 2");
  }

  void take_station(const Line& line, Words& words) {
    close_session();
    // Version 1 lets the name be blank, or have blanks in it.
    pass_.station_name.clear();
    std::string_view word = words.word("the station's number");
    for (; word.size() != 4 || !parse_integer(word); word = words.word("the station's number"))
      pass_.station_name.append(pass_.station_name.empty() ? "" : " ").append(word);
    pass_.station = word;
    const int system = words.integer("the system's number");
    pass_.occupation = fmt::format("{}{:02}{:02}", word, system, words.integer("the occupancy"));
    // The others are the UTC of one laboratory or another.
    if (const int scale = words.integer("the time scale"); scale < 3)
      line.fail(fmt::format("time scale {} is obsolete", scale), "get the file in UTC");
  }

  void take_target(Words& words) {
    close_session();
    pass_.target = to_lower(words.word("the target"));
    pass_.target_number = words.integer("the target's number");
  }

  void take_session(const Line& line, Words& words) {
    close_session();
    if (pass_.station.empty() || pass_.target.empty()) line.fail("no H2 and H3 name this pass's station and target");
    words.skip(1);
    start_ = words.calendar();
    words.skip(7);  // the end and the release
    pass_.air_removed = words.integer("the mark of refraction") == 1;
    pass_.refers_to_centre_of_mass = words.integer("the mark of the centre of mass") == 1;
    words.skip(1);
    const bool calibrated = words.integer("the mark of the station's delay") == 1;
    words.skip(1);
    constexpr int two_way = 2;
    constexpr int mixed = 4;
    const int type = words.integer("the type of range");
    usable_ = calibrated && (type == two_way || type == mixed);
  }

  void take_configuration(const Line& line, Words& words) {
    words.skip(1);
    const double wavelength_nm = words.number("the wavelength");
    if (wavelength_nm < 200 || wavelength_nm > 11'000)
      line.fail(fmt::format("the wavelength is {} nm, which is no laser's", wavelength_nm));
    wavelengths_m_[std::string(words.word("the configuration's name"))] = wavelength_nm * 1e-9;
  }

  void take_point(const Line& line, Words& words) {
    const GpsTime time = take_time(line, words);
    const Seconds flight{words.number("the time of flight")};
    const std::string configuration(words.word("the configuration's name"));
    const int event = words.integer("the epoch's event");
    if (!usable_ || event < 0 || event > static_cast<int>(PulseEvent::transmission)) {
      ++ranges_.ranges_skipped;
      return;
    }
    if (flight <= Seconds{0} || flight > Seconds{3})
      line.fail(fmt::format("the time of flight is {} s", flight.count()));
    const auto wavelength = wavelengths_m_.find(configuration);
    if (wavelength == wavelengths_m_.end())
      line.fail(fmt::format("no C0 record gives the wavelength of '{}'", configuration));
    pass_.points.push_back({time, static_cast<PulseEvent>(event), flight, wavelength->second});
  }

  void take_weather(const Line& line, Words& words) {
    const GpsTime time = take_time(line, words);
    const auto reading = [&](std::string_view what) {
      if (!to_lower(trim(words.rest())).starts_with("na")) return words.number(what);
      words.skip(1);
      return -1.0;
    };
    const StationWeather w{reading("the pressure"), reading("the temperature"), reading("the humidity")};
    // Version 1 writes -1 for what is not known.
    if (w.pressure_hpa > 400 && w.pressure_hpa < 1150 && w.temperature_k > 180 && w.temperature_k < 340 &&
        w.humidity_percent >= 0 && w.humidity_percent <= 110)
      weather_[time] = w;
  }

  /// Records count the seconds of their own UTC day, which may be the one before or after the pass's start.
  GpsTime take_time(const Line& line, Words& words) const {
    if (!start_) line.fail("this record is outside any pass");
    const Seconds of_day{words.number("the time of day")};
    if (of_day < Seconds{0} || of_day > Seconds{2 * seconds_per_day})
      line.fail(fmt::format("{} s is no time of day", of_day.count()));
    const GpsTime midnight = GpsTime::from_calendar({start_->year, start_->month, start_->day});
    const double days = std::round((GpsTime::from_calendar(*start_) - midnight - of_day).count() / seconds_per_day);
    return GpsTime::from_utc((midnight + Seconds{days * seconds_per_day}).calendar()) + of_day;
  }

  void close_session() {
    for (NormalPoint& point : pass_.points) {
      if (!weather_.empty()) point.weather = weather_at(weather_, point.time);
    }
    if (!pass_.points.empty()) ranges_.passes.push_back(pass_);
    pass_.points.clear();
    weather_.clear();
    start_.reset();
  }

  LaserRanges ranges_;
  LaserPass pass_;
  /// In UTC. Empty between passes.
  std::optional<Calendar> start_;
  bool usable_ = false;
  std::map<std::string, double> wavelengths_m_;
  std::map<GpsTime, StationWeather> weather_;
};

}  // namespace

LaserRanges read_crd(const std::filesystem::path& path) {
  LineReader lines(path);
  CrdReader reader;
  while (lines.peek() || reader.in_session()) reader.take(lines.take("a pass, before its H8"));
  return std::move(reader.ranges());
}

}  // namespace perigee::nav
