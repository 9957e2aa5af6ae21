#pragma once

#include <optional>
#include <string>

namespace perigee {

/// How a library talks to the user, since libraries never print. This base class keeps quiet.
class Reporter {
 public:
  virtual ~Reporter() = default;

  /// A fact about the run, such as what a file was taken for.
  virtual void note(const std::string& /*message*/) {}
  /// Something that may make the result worse than the user expects.
  virtual void warn(const std::string& /*message*/) {}
  /// Seconds of data done so far. A stream has no total.
  virtual void progress(double /*done_s*/, std::optional<double> /*total_s*/, const std::string& /*status*/) {}
};

}  // namespace perigee
