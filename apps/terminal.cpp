#include "apps/terminal.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <utility>

namespace perigee::apps {
namespace {

/// The last column is left out, since some terminals wrap as soon as it is written.
std::pair<std::size_t, std::size_t> width_and_height() {
  winsize window{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0 || window.ws_col == 0 || window.ws_row == 0) return {79, 24};
  return {window.ws_col - 1, window.ws_row};
}

bool can_redraw() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

/// Ctrl-S or a stalled connection must not hold up a live receiver, nor a background job draw over the shell.
bool is_watched() {
  pollfd stream{.fd = STDERR_FILENO, .events = POLLOUT};
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return poll(&stream, 1, 0) > 0 && stream.revents == POLLOUT && (foreground <= 0 || foreground == getpgrp());
}

}  // namespace

Terminal::Terminal() : interactive_(can_redraw()) {}

void Terminal::note(const std::string& message) {
  const std::lock_guard lock(mutex_);
  redraw(fmt::format("note: {}\n", message), {});
}

void Terminal::show_warning(const std::string& message) {
  const std::lock_guard lock(mutex_);
  redraw(fmt::format("warning: {}\n", message), {});
}

void Terminal::error(const std::string& message) {
  const std::lock_guard lock(mutex_);
  redraw(fmt::format("error: {}\n", message), {});
}

void Terminal::progress(double done_s, std::optional<double> total_s, const std::string& status) {
  const std::lock_guard lock(mutex_);
  if (has_table_ || !due()) return;
  const std::string of_total =
      total_s ? fmt::format(" of {:.0f} s ({:.0f} %)", *total_s, 100 * done_s / *total_s) : " s";
  const std::string line = fmt::format("{:.0f}{}: {}{}", done_s, of_total, status, progress_ending_);
  if (!interactive_) return redraw(line + "\n", {});
  redraw("", {line.substr(0, width_and_height().first)});
}

void Terminal::show_table(const Table& table) {
  constexpr std::size_t rows_for_notes = 3;
  const std::lock_guard lock(mutex_);
  has_table_ = true;
  if (!due()) return;
  if (!interactive_) return redraw(fmt::format("{}\n\n", fmt::join(table(120, 1000), "\n")), {});
  const auto [width, height] = width_and_height();
  std::vector<std::string> lines = table(width, height - 1 - (height > 4 * rows_for_notes ? rows_for_notes : 0));
  lines.emplace(lines.begin());  // the cursor rests here, so that what a driver or a piped program prints stays
  redraw("", lines);
}

void Terminal::end_progress_with(const std::string& text) {
  const std::lock_guard lock(mutex_);
  progress_ending_ = text;
}

void Terminal::clear_progress() {
  const std::lock_guard lock(mutex_);
  redraw("", {});
}

bool Terminal::due() {
  using namespace std::chrono_literals;
  const auto now = std::chrono::steady_clock::now();
  if (now - last_progress_ < (interactive_ ? 200ms : 5s)) return false;
  last_progress_ = now;
  return is_watched();
}

void Terminal::redraw(const std::string& above, const std::vector<std::string>& lines) {
  // One write that erases only as it goes, so that nothing flickers. Erased from the very corner, tmux would keep the
  // screen in its history.
  std::string text = !shown_ ? "" : lines.empty() ? "\r \033[J\r" : "\r";
  text += above;
  if (!lines.empty()) text += fmt::format("{}\033[J", fmt::join(lines, "\033[K\n"));
  if (lines.size() > 1) text += fmt::format("\r\033[{}A", lines.size() - 1);
  std::fwrite(text.data(), 1, text.size(), stderr);
  shown_ = !lines.empty();
}

}  // namespace perigee::apps
