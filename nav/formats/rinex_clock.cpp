#include "nav/formats/rinex_clock.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "nav/formats/product_fields.hpp"

namespace perigee::nav {
namespace {

/// "WL G01  2020  6 25 12  0  0.000000  1   -0.110300E+01  0102", dated at the noon of its day.
void read_wide_lane(const Line& line, BiasList& biases) {
  Words words(line, 3);
  const auto satellite = parse_satellite(words.next());
  if (!satellite) return;  // a comment like any other
  const GpsTime noon = GpsTime::from_calendar(words.calendar());
  words.skip(1);
  const double cycles = words.number("the wide-lane bias");

  const auto codes = clock_reference_codes(satellite->system);
  const std::string_view bands = words.next();
  if (!codes || (parse_integer(bands) && bands != fmt::format("0{}0{}", codes->first.band, codes->second.band))) return;
  const Seconds half_day{seconds_per_day / 2};
  biases.wide_lane.push_back({*satellite, {noon - half_day, noon + half_day}, -cycles});
}

TimeScale read_header(LineReader& lines, ClockTable& table) {
  // Version 3.04 moved the labels five columns to the right.
  const auto labelled = [](const Line& line, std::string_view label) {
    return to_lower(line.field(61, 25)).ends_with(label);
  };
  const Line first = lines.take("the header");
  Words opening(first);
  const double version = parse_number(opening.next()).value_or(0);
  if (!labelled(first, "rinex version / type") || !to_lower(opening.next()).starts_with('c')) {
    first.fail("this is not the first line of a RINEX clock file", "check that it is the right file");
  }
  if (version < 2 || version >= 4) first.fail("only versions 2 and 3 of RINEX clock are read", "convert the file");

  TimeScale scale = TimeScale::gps;
  while (true) {
    const Line line = lines.take("the header");
    if (labelled(line, "end of header")) return scale;
    if (labelled(line, "time system id")) scale = read_time_scale(line, line.field(1, 60));
    if (labelled(line, "analysis center")) table.agency = line.field(1, 3);
    if (labelled(line, "comment") && line.text().starts_with("WL ")) read_wide_lane(line, table.biases);
  }
}

/// Hundreds of records in a row share an epoch, which is parsed once.
class EpochReader {
 public:
  explicit EpochReader(TimeScale scale) : scale_(scale) {}

  /// Leaves `words` after the epoch.
  GpsTime read(const Line& line, Words& words) {
    const std::string_view rest = words.rest();
    if (!text_.empty() && rest.starts_with(text_) && rest.substr(text_.size()).starts_with(' ')) {
      words = Words(line, line.text().size() - rest.size() + text_.size() + 1);
    } else {
      time_ = from_scale(words.calendar(), scale_);
      text_ = rest.substr(0, rest.size() - words.rest().size());
    }
    return time_;
  }

 private:
  TimeScale scale_;
  std::string_view text_;
  GpsTime time_;
};

double read_offset_s(const Line& line, Words& words) {
  const std::string_view text = words.word("the clock offset");
  const auto offset_s = parse_number(text);
  // A value that has lost its exponent, or a digit of it, still parses.
  const bool whole = text.size() > 4 && (text[text.size() - 3] == '-' || text[text.size() - 3] == '+');
  if (!offset_s || !whole) line.fail(fmt::format("the clock offset '{}' is cut short or not a number", text));
  if (std::abs(*offset_s) >= 1) line.fail(fmt::format("a satellite's clock cannot be off by {} s", *offset_s));
  return *offset_s;
}

void insert(std::vector<ClockSample>& track, const ClockSample& sample, const Line& line) {
  if (track.empty() || track.back().time < sample.time) return track.push_back(sample);
  const auto place = std::ranges::lower_bound(track, sample.time, {}, &ClockSample::time);
  if (place->time != sample.time) {
    track.insert(place, sample);
  } else if (place->offset_s != sample.offset_s) {
    line.fail("this satellite already has another clock at this epoch", "give each solution as a file of its own");
  }
}

}  // namespace

ClockTable read_rinex_clock(const std::filesystem::path& path) {
  LineReader lines(path);
  ClockTable table;
  EpochReader epochs(read_header(lines, table));
  while (lines.peek()) {
    const Line line = lines.take("a record");
    Words words(line);
    const std::string_view kind = words.next();
    if (kind != "AS" && kind != "AR" && kind != "CR" && kind != "DR" && kind != "MS") {
      line.fail(fmt::format("'{:.20}' is not a kind of clock record", kind));
    }
    // A name takes four columns, or nine from version 3.04 on, and may hold a blank.
    const std::string_view name = line.field(4, 4);
    words = Words(line, 8);
    if (!words.rest().starts_with(' ')) words.skip(1);
    const GpsTime time = epochs.read(line, words);
    const int values = words.integer("the number of values");
    if (values > 2) lines.take("a record's second line");
    if (kind != "AS") continue;
    if (const auto satellite = read_satellite(line, name)) {
      insert(table.tracks[*satellite], {time, read_offset_s(line, words)}, line);
    }
  }
  return table;
}

}  // namespace perigee::nav
