#pragma once

#include <chrono>
#include <cstdio>
#include <mutex>
#include <optional>
#include <vector>

#include "apps/console.hpp"
#include "apps/interruption.hpp"

namespace perigee::apps {

/// Prints results on standard output and reports on standard error. Progress redraws one line on a terminal, and is
/// seldom elsewhere. A signal is what stops it.
class Terminal final : public Console {
 public:
  Terminal();
  ~Terminal() override { clear_progress(); }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  void note(const std::string& message) override;
  void error(const std::string& message) override;
  void progress(double done_s, std::optional<double> total_s, const std::string& status) override;

  void flush() override { std::fflush(results_); }
  void spare_standard_output() override { results_ = stderr; }

  void show_table(const Table& table) override;
  void end_progress_with(const std::string& text) override;
  void clear_progress() override;
  [[nodiscard]] bool interactive() const override { return interactive_; }

  void finish_when_stopped() override { interruption_.emplace(); }
  [[nodiscard]] std::stop_token stop_token() override {
    return interruption_ ? interruption_->token() : std::stop_token();
  }
  void pass_on_stop() override { Interruption::pass_on(); }
  [[nodiscard]] bool owns_process() const override { return true; }

 private:
  void show_warning(const std::string& message) override;
  void write(std::string_view text) override { fmt::print(results_, "{}", text); }

  /// Whether to show progress now.
  [[nodiscard]] bool due();
  /// Takes back what is shown, prints `above` for good, and shows `lines` below it.
  void redraw(const std::string& above, const std::vector<std::string>& lines);

  std::recursive_mutex mutex_;
  bool interactive_;
  bool has_table_ = false;
  std::string progress_ending_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point last_progress_ = std::chrono::steady_clock::now();
  std::FILE* results_ = stdout;
  std::optional<Interruption> interruption_;
};

}  // namespace perigee::apps
