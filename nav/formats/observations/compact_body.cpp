#include "nav/formats/observations/compact_body.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "core/text.hpp"

namespace perigee::nav {
namespace {

/// A blank keeps the old character, and '&' stands for a new blank.
void apply_changes(std::string& text, std::string_view changes) {
  if (text.size() < changes.size()) text.resize(changes.size(), ' ');
  for (std::size_t i = 0; i < changes.size(); ++i) {
    if (changes[i] != ' ') text[i] = changes[i] == '&' ? ' ' : changes[i];
  }
}

[[noreturn]] void fail_damaged(const Line& line, std::string_view cause) {
  line.fail(cause, "a compact file cannot be read past a damaged or missing line, so get it again");
}

}  // namespace

std::int64_t CompactBody::Arc::advance(std::string_view field, const Line& line) {
  // A hundred times what F14.3 holds, which leaves room for differences and keeps the sums far from overflow.
  constexpr std::int64_t limit = 1'000'000'000'000'000;
  std::string_view digits = field;
  if (field.size() > 2 && field[1] == '&') {
    order_ = 0;
    full_order_ = field[0] - '0';
    digits.remove_prefix(2);
  } else if (order_ < 0) {
    fail_damaged(line, fmt::format("'{}' is a difference, but no value came before it", field));
  } else if (order_ < full_order_) {
    ++order_;
  }
  std::int64_t difference = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), difference);
  if (error != std::errc{} || end != digits.data() + digits.size() || difference > limit || difference < -limit ||
      full_order_ < 0 || full_order_ >= std::ssize(differences_)) {
    fail_damaged(line, fmt::format("'{}' is no number of Compact RINEX", field));
  }
  differences_[order_] = difference;
  for (int order = order_; order > 0; --order) differences_[order - 1] += differences_[order];
  if (std::abs(differences_[0]) > limit) fail_damaged(line, "the differences add up to more than RINEX can hold");
  return differences_[0];
}

Line CompactBody::take_whole_line() {
  const Line line = lines_.take_even_if_blank("an epoch");
  // The numbers have no fixed width, so one that is cut short looks like any other.
  if (lines_.exhausted() && !lines_.ends_with_line_end())
    line.fail("the file ends inside a line", "get it again, or add the line end if only that is missing");
  return line;
}

EpochLine CompactBody::take_epoch_line() {
  const bool rinex2 = header_.rinex2();
  Line line = take_whole_line();
  while (!rinex2 && line.text().starts_with('&')) line = take_whole_line();  // reserved for extensions
  if (line.text().starts_with(rinex2 ? '&' : '>')) {
    epoch_text_.clear();
    histories_.clear();
  } else if (epoch_text_.empty()) {
    fail_damaged(line, "an epoch written in full should start here");
  }
  apply_changes(epoch_text_, line.text());
  ++epoch_serial_;

  const EpochLine epoch(line.with_text(epoch_text_), rinex2);
  if (epoch.flag <= EpochFlag::power_failure) {
    // The receiver's clock offset is estimated anew, but its line shows whether the reading is still in step.
    const Line clock = take_whole_line();
    if (trim(clock.text()).find(' ') != std::string_view::npos) fail_damaged(clock, "a clock offset should be here");
  }
  return epoch;
}

SatelliteRecord CompactBody::take_record(const EpochLine& epoch, int index) {
  const SatelliteId satellite = satellite_at(epoch.line, (header_.rinex2() ? 33 : 42) + 3 * index);
  const RecordLayout& layout = header_.layout(satellite.system, epoch.line);
  const std::size_t columns = layout.column_count;
  History& history = histories_[satellite];
  if (history.epoch == epoch_serial_) fail_damaged(epoch.line, to_string(satellite) + " is listed twice");
  if (history.epoch != epoch_serial_ - 1 || history.arcs.size() != columns) {
    history.arcs.assign(columns, {});
    history.flags.assign(2 * columns, ' ');
  }
  history.epoch = epoch_serial_;

  const Line line = take_whole_line();
  std::string_view rest = line.text();
  cells_.assign(columns, {});
  for (std::size_t i = 0; i < columns; ++i) {
    const std::string_view field(rest.begin(), std::ranges::find(rest, ' '));
    rest.remove_prefix(std::min(field.size() + 1, rest.size()));
    if (!field.empty()) {
      cells_[i].thousandths = history.arcs[i].advance(field, line);
      continue;
    }
    history.arcs[i].end();
    if (header_.rinex2()) std::fill_n(&history.flags[2 * i], 2, ' ');  // version 1 drops the flags with the value
  }
  rest = rest.substr(0, rest.find_last_not_of(' ') + 1);
  if (rest.size() > 2 * columns) fail_damaged(line, "the line holds more than the header has types for");
  apply_changes(history.flags, rest);
  for (std::size_t i = 0; i < columns; ++i) cells_[i].flags = parse_lock_indicator(history.flags[2 * i], line);
  return {satellite, layout, cells_};
}

}  // namespace perigee::nav
