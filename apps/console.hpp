#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "core/reporter.hpp"

namespace perigee::apps {

/// Raw samples in memory, by the names that stand for them among a command's arguments.
using LentSamples = std::map<std::string, std::span<const std::uint8_t>>;

/// What a command runs in: a terminal, or another program. Any thread may report.
class Console : public Reporter {
 public:
  /// Shows each warning once, and keeps it.
  void warn(const std::string& message) final;
  /// At most a thousand, since a receiver may run for months.
  [[nodiscard]] std::vector<std::string> warnings() const;
  /// A failure of one part of the work, which goes on.
  virtual void error(const std::string& message) = 0;

  /// Adds to the result.
  template <class... Values>
  void print(fmt::format_string<Values...> format, Values&&... values) {
    write(fmt::format(format, std::forward<Values>(values)...));
  }
  /// Shows the result so far before any later message.
  virtual void flush() {}
  /// Standard output carries something else, so the result must go elsewhere.
  virtual void spare_standard_output() {}

  /// Makes lines that fit a width and a height.
  using Table = std::function<std::vector<std::string>(std::size_t, std::size_t)>;
  /// From now on tables stand in for the progress line. Notes and warnings scroll above them.
  virtual void show_table(const Table& /*table*/) {}
  virtual void end_progress_with(const std::string& /*text*/) {}
  /// Call it before printing a result.
  virtual void clear_progress() {}
  /// It can redraw.
  [[nodiscard]] virtual bool interactive() const { return false; }

  /// The command will wind up and give a result when it is stopped. Without this, a stop abandons it.
  virtual void finish_when_stopped() = 0;
  /// A command that takes it must end soon after a stop.
  [[nodiscard]] virtual std::stop_token stop_token() = 0;
  /// The stop has left the work undone, and whoever waits for the command must see that.
  virtual void pass_on_stop() {}

  [[nodiscard]] virtual LentSamples lent_samples() const { return {}; }
  /// The process is the command's own, and not another program's.
  [[nodiscard]] virtual bool owns_process() const { return false; }

 private:
  virtual void show_warning(const std::string& message) = 0;
  virtual void write(std::string_view text) = 0;

  mutable std::mutex mutex_;
  std::vector<std::string> warnings_;
};

}  // namespace perigee::apps
