#include "nav/formats/line_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/text_file.hpp"

namespace perigee::nav {

std::string_view Line::field(std::size_t column, std::size_t width) const {
  return trim(text_.substr(std::min(column - 1, text_.size()), width));
}

std::optional<double> Line::number_or_blank(std::size_t column, std::size_t width, std::string_view what) const {
  const std::string_view digits = field(column, width);
  if (digits.empty()) return std::nullopt;
  const std::size_t last_column = column + width - 1;
  // Numbers are set flush right. One that stops early has lost digits or its exponent, and would still parse.
  if (text_.size() < last_column) fail(fmt::format("the line ends inside {} ('{}')", what, digits));
  const auto value = parse_number(digits);
  if (!value) fail(fmt::format("{} in columns {}-{} is '{}', not a number", what, column, last_column, digits));
  return value;
}

double Line::number(std::size_t column, std::size_t width, std::string_view what) const {
  const auto value = number_or_blank(column, width, what);
  if (!value) fail(fmt::format("{} is missing from columns {}-{}", what, column, column + width - 1));
  return *value;
}

int Line::integer(std::size_t column, std::size_t width, std::string_view what) const {
  const double value = number(column, width, what);
  if (value != std::round(value) || std::abs(value) > std::numeric_limits<int>::max()) {
    fail(fmt::format("{} is '{}', not a whole number of a likely size", what, field(column, width)));
  }
  return static_cast<int>(value);
}

void Line::fail(std::string_view cause, std::string_view cure) const {
  throw DataError(fmt::format("{}:{}: {}; {}", file_, number_, cause, cure));
}

LineReader::LineReader(const std::filesystem::path& path)
    : file_(path.string()), content_(read_text_file(path)), rest_(content_) {
  advance();
}

Line LineReader::take(std::string_view what) {
  if (!next_)
    Line(file_, std::max(lines_seen_, 1), {}).fail(fmt::format("the file ends inside {}", what), "get it again");
  const Line line = *next_;
  lines_taken_ = lines_seen_;
  advance();
  return line;
}

Line LineReader::take_even_if_blank(std::string_view what) {
  const int blank_lines = lines_seen_ - lines_taken_ - (next_ ? 1 : 0);
  return blank_lines > 0 ? Line(file_, ++lines_taken_, {}) : take(what);
}

void LineReader::advance() {
  next_.reset();
  while (!next_ && !rest_.empty()) {
    const std::string_view text = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(text.size() + 1, rest_.size()));
    ++lines_seen_;
    if (!trim(text).empty()) next_.emplace(file_, lines_seen_, text);
  }
}

}  // namespace perigee::nav
