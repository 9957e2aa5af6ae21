#include "apps/run_command.hpp"

#include <atomic>
#include <thread>

namespace perigee::apps {
namespace {

/// It is no `DataError`, so that no command takes it for a bad file and goes on.
struct Abandoned : std::exception {};

/// Keeps the result, and passes the reports on.
class GuestConsole final : public Console {
 public:
  GuestConsole(Reporter& reporter, std::stop_token stop, LentSamples lent)
      : reporter_(reporter), stop_(std::move(stop)), lent_(std::move(lent)) {}

  void note(const std::string& message) override {
    // Nothing catches what a command's other threads throw.
    if (std::this_thread::get_id() == own_thread_) abandon_if_stopped();
    const std::lock_guard lock(mutex_);
    reporter_.note(message);
  }
  void error(const std::string& message) override { show_warning(message); }
  void progress(double done_s, std::optional<double> total_s, const std::string& status) override {
    abandon_if_stopped();
    const std::lock_guard lock(mutex_);
    reporter_.progress(done_s, total_s, status);
  }

  void finish_when_stopped() override { finishes_ = true; }
  [[nodiscard]] std::stop_token stop_token() override {
    watches_ = true;
    return stop_;
  }
  [[nodiscard]] LentSamples lent_samples() const override { return lent_; }

  [[nodiscard]] const std::string& result() const { return result_; }
  /// Then a result or an error says nothing about the input.
  [[nodiscard]] bool cut_off() const { return watches_ && !finishes_ && stop_.stop_requested(); }

 private:
  void show_warning(const std::string& message) override {
    const std::lock_guard lock(mutex_);
    reporter_.warn(message);
  }
  void write(std::string_view text) override { result_ += text; }
  void abandon_if_stopped() const {
    if (!watches_ && stop_.stop_requested()) throw Abandoned();
  }

  Reporter& reporter_;
  std::stop_token stop_;
  LentSamples lent_;
  std::thread::id own_thread_ = std::this_thread::get_id();
  std::mutex mutex_;
  std::atomic<bool> watches_ = false;
  bool finishes_ = false;
  std::string result_;
};

}  // namespace

std::string run_command(std::string_view name, Arguments arguments, Reporter& reporter, const std::stop_token& stop,
                        const LentSamples& lent) {
  const Command& command = command_named(name);
  std::vector<std::string> words{"--json"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  GuestConsole console(reporter, stop, lent);
  const auto stopped = [&] { return DataError(fmt::format("{}: stopped before the end; run it again", name)); };
  try {
    command.run(words, console);
  } catch (const Abandoned&) {
    throw stopped();
  } catch (const UsageError& error) {
    throw UsageError(without_passwords(error.what(), arguments));
  } catch (const std::exception& error) {
    if (console.cut_off()) throw stopped();
    const std::string message = without_passwords(error.what(), arguments);
    if (console.result().empty()) throw DataError(message);
    throw FailedWithResult(message, console.result());
  }
  if (console.cut_off()) throw stopped();
  return console.result();
}

}  // namespace perigee::apps
