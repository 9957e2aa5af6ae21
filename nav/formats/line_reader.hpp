#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace perigee::nav {

/// One line of a fixed-column file. Columns count from 1 as in the formats' documents, and those past the end of a
/// trimmed line are blank. It points into its `LineReader`.
class Line {
 public:
  Line(std::string_view file, int number, std::string_view text) : file_(file), number_(number), text_(text) {}

  [[nodiscard]] std::string_view text() const { return text_; }
  /// Other text in the same place, for what a line stands for once it is expanded.
  [[nodiscard]] Line with_text(std::string_view text) const { return {file_, number_, text}; }
  /// Without the blanks around it.
  [[nodiscard]] std::string_view field(std::size_t column, std::size_t width) const;

  // These fail, naming `what`, on anything that is not a number, and on a number that the line's end cuts short.
  [[nodiscard]] std::optional<double> number_or_blank(std::size_t column, std::size_t width,
                                                      std::string_view what) const;
  [[nodiscard]] double number(std::size_t column, std::size_t width, std::string_view what) const;
  /// It may be written as a real number, such as 1.7D+01.
  [[nodiscard]] int integer(std::size_t column, std::size_t width, std::string_view what) const;

  /// Throws a `DataError` that names the file and this line.
  [[noreturn]] void fail(std::string_view cause, std::string_view cure = "repair the line or get the file again") const;

 private:
  std::string_view file_;
  int number_;
  std::string_view text_;
};

/// The lines of a text file, passing over blank ones.
class LineReader {
 public:
  explicit LineReader(const std::filesystem::path& path);
  LineReader(const LineReader&) = delete;
  LineReader& operator=(const LineReader&) = delete;

  /// Empty at the end of the file.
  [[nodiscard]] const std::optional<Line>& peek() const { return next_; }
  /// Fails at the end of the file, saying that it ends inside `what`.
  Line take(std::string_view what);
  /// For the formats in which a blank line counts. It comes back empty.
  Line take_even_if_blank(std::string_view what);
  /// No line is left, not even a blank one.
  [[nodiscard]] bool exhausted() const { return lines_taken_ == lines_seen_; }
  [[nodiscard]] bool ends_with_line_end() const { return content_.ends_with('\n'); }

 private:
  void advance();

  std::string file_;
  std::string content_;
  std::string_view rest_;
  int lines_seen_ = 0;
  int lines_taken_ = 0;
  std::optional<Line> next_;
};

}  // namespace perigee::nav
