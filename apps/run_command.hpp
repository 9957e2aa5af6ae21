#pragma once

#include "apps/commands.hpp"
#include "core/error.hpp"

namespace perigee::apps {

/// The command failed after it had given a result, as `receive` does when it gets no fix.
class FailedWithResult final : public DataError {
 public:
  FailedWithResult(const std::string& message, const std::string& json) : DataError(message), json_(json) {}
  [[nodiscard]] const char* json() const { return json_.what(); }

 private:
  /// Unlike a string, it is copied without throwing.
  std::runtime_error json_;
};

/// Runs a command inside another program, and returns what its `--json` would print. Throws a `UsageError` or a
/// `DataError`. It prints nothing and touches no signal handler, and several threads may call it at once.
///
/// `reporter` may be called from any thread, but by one at a time, and must not throw. After a stop, `receive` finishes
/// its files as it does on Ctrl-C; any other command throws a `DataError` at its next report.
[[nodiscard]] std::string run_command(std::string_view name, Arguments arguments, Reporter& reporter,
                                      const std::stop_token& stop = {}, const LentSamples& lent = {});

}  // namespace perigee::apps
