#include "nav/formats/sp3_writer.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "core/error.hpp"
#include "nav/formats/number_text.hpp"
#include "nav/formats/product_fields.hpp"
#include "nav/formats/sp3.hpp"

namespace perigee::nav {
namespace {

constexpr double missing_clock = 999'999.999999;
constexpr std::size_t most_epochs = 9'999'999;
constexpr int gps_origin_mjd = 44'244;

std::string epoch_text(GpsTime time) {
  const Calendar at = time.calendar(8);
  return fmt::format("{:4} {:2} {:2} {:2} {:2} {:11.8f}", at.year, at.month, at.day, at.hour, at.minute, at.second);
}

/// The lines of names, and as many of accuracies, all "unknown".
std::string satellite_lines(const OrbitTable& table) {
  constexpr std::size_t per_line = 17;
  const std::size_t lines = std::max<std::size_t>(5, (table.tracks.size() + per_line - 1) / per_line);
  std::string names;
  std::string accuracies;
  auto track = table.tracks.begin();
  for (std::size_t line = 0; line < lines; ++line) {
    names += line == 0 ? fmt::format("+  {:3}   ", table.tracks.size()) : "+        ";
    accuracies += "++       ";
    for (std::size_t i = 0; i < per_line; ++i) {
      names += track != table.tracks.end() ? (track++)->first : "  0";
      accuracies += "  0";
    }
    names += '\n';
    accuracies += '\n';
  }
  return names + accuracies;
}

/// Four at least, which is all that readers of SP3-c expect.
std::string comment_lines(const std::vector<std::string>& comments) {
  constexpr std::size_t width = 77;
  std::string text;
  int count = 0;
  for (const std::string& comment : comments) {
    for (const std::string& line : ascii_lines(comment, width)) {
      text += fmt::format("/* {}\n", line);
      ++count;
    }
  }
  for (; count < 4; ++count) text += "/* \n";
  return text;
}

std::vector<GpsTime> epochs_with_content(const OrbitTable& table) {
  std::set<GpsTime> times;
  for (const auto& [name, track] : table.tracks) {
    for (const OrbitSample& sample : track) {
      if (sample != OrbitSample{.time = sample.time}) times.insert(sample.time);
    }
  }
  return {times.begin(), times.end()};
}

Seconds interval_of(const OrbitTable& table, const std::vector<GpsTime>& epochs) {
  if (table.interval != Seconds{0} || epochs.size() < 2) return table.interval;
  Seconds interval = Seconds::max();
  for (std::size_t i = 1; i < epochs.size(); ++i) interval = std::min(interval, epochs[i] - epochs[i - 1]);
  return interval;
}

std::string header(const OrbitTable& table, GpsTime start, std::size_t epochs, Seconds interval, bool velocities) {
  std::set<char> letters;
  for (const auto& [name, track] : table.tracks) letters.insert(name.front());
  // Rounded as in the first line, so that both lines name the same day and week.
  const GpsTime first = GpsTime::from_calendar(start.calendar(8));
  const double days_of_week = first.seconds_of_week() / seconds_per_day;
  const int mjd = gps_origin_mjd + 7 * first.week() + static_cast<int>(days_of_week);

  std::string text =
      fmt::format("#d{}{} {:7} {:>5.5} {:5.5} {:3.3} {:>4.4}\n", velocities ? 'V' : 'P', epoch_text(first), epochs,
                  table.data_used, table.frame, table.orbit_type, table.agency);
  text += fmt::format("## {:4} {:15.8f} {:14.8f} {:5} {:15.13f}\n", first.week(), first.seconds_of_week(),
                      interval.count(), mjd, days_of_week - std::floor(days_of_week));
  text += satellite_lines(table);
  text += fmt::format("%c {}  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc\n",
                      letters.size() == 1 ? *letters.begin() : 'M');
  text +=
      "%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc\n"
      "%f  1.2500000  1.025000000  0.00000000000  0.000000000000000\n"
      "%f  0.0000000  0.000000000  0.00000000000  0.000000000000000\n"
      "%i    0    0    0    0      0      0      0      0         0\n"
      "%i    0    0    0    0      0      0      0      0         0\n";
  return text + comment_lines(table.comments);
}

/// Empty if a value does not fit its columns.
template <class Unit>
std::optional<std::string> record(char kind, const std::string& name, const Vector<Itrf, Unit>& v, double clock) {
  if (!(norm(v) < missing_clock && std::abs(clock) <= missing_clock) || name.size() != 3) return std::nullopt;
  std::string text = kind + name;
  for (const double value : {v.x, v.y, v.z, clock}) append_fixed<6>(text, value, 14);
  return text;
}

std::optional<std::string> records(const std::string& name, const OrbitSample& sample, bool velocities) {
  const double clock_us = sample.clock_offset_s ? *sample.clock_offset_s * 1e6 : missing_clock;
  auto position = record('P', name, 1e-3 * sample.position.value_or(Position<Itrf>{}), clock_us);
  const auto velocity = record('V', name, 10 * sample.velocity.value_or(Velocity<Itrf>{}), missing_clock);
  if (!position || !velocity) return std::nullopt;
  if (sample.clock_jump || sample.clock_predicted || sample.manoeuvre || sample.orbit_predicted) {
    *position += fmt::format("{:14}{}{}  {}{}", "", sample.clock_jump ? 'E' : ' ', sample.clock_predicted ? 'P' : ' ',
                             sample.manoeuvre ? 'M' : ' ', sample.orbit_predicted ? 'P' : ' ');
  }
  return *position + '\n' + (velocities ? *velocity + '\n' : "");
}

std::string checked_records(const std::filesystem::path& path, const std::string& name, const OrbitSample& sample,
                            bool velocities) {
  if (const auto lines = records(name, sample, velocities)) return *lines;
  throw DataError(fmt::format("{}: the state of {} at {} does not fit SP3's columns; check the solution", path.string(),
                              name, to_iso8601(sample.time)));
}

void require_room(const std::filesystem::path& path, std::size_t epochs) {
  if (epochs > most_epochs)
    throw DataError(
        fmt::format("{}: SP3 holds {} epochs at most; shorten the arc or thin it", path.string(), most_epochs));
}

}  // namespace

Sp3Writer::Sp3Writer(std::filesystem::path path, OrbitTable head, GpsTime first, std::size_t epochs, bool velocities)
    : path_(std::move(path)), head_(std::move(head)), epochs_left_(epochs), velocities_(velocities), file_(path_) {
  require_room(path_, epochs);
  file_.write(header(head_, first, epochs, head_.interval, velocities));
}

void Sp3Writer::write(GpsTime time, const std::vector<OrbitSample>& samples) {
  std::string text = fmt::format("*  {}\n", epoch_text(time));
  auto sample = samples.begin();
  for (const auto& track : head_.tracks) text += checked_records(path_, track.first, *sample++, velocities_);
  file_.write(--epochs_left_ == 0 ? text + "EOF\n" : text);
}

void write_sp3(const std::filesystem::path& path, const OrbitTable& table) {
  const std::vector<GpsTime> epochs = epochs_with_content(table);
  if (epochs.empty()) throw DataError(fmt::format("{}: there is no position to write; check the input", path.string()));
  require_room(path, epochs.size());
  const bool velocities = std::ranges::any_of(table.tracks, [](const auto& track) {
    return std::ranges::any_of(track.second, [](const OrbitSample& sample) { return sample.velocity.has_value(); });
  });

  std::string text = header(table, epochs.front(), epochs.size(), interval_of(table, epochs), velocities);
  for (const GpsTime time : epochs) {
    text += fmt::format("*  {}\n", epoch_text(time));
    // The format wants every satellite at every epoch.
    for (const auto& [name, track] : table.tracks) {
      const auto sample = std::ranges::lower_bound(track, time, {}, &OrbitSample::time);
      const bool present = sample != track.end() && sample->time == time;
      text += checked_records(path, name, present ? *sample : OrbitSample{}, velocities);
    }
  }
  write_whole_file(path, text + "EOF\n");
}

}  // namespace perigee::nav
