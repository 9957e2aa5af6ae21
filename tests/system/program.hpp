#pragma once

#include <string>

#include "tests/support/files.hpp"

namespace perigee::test {

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

/// Runs a shell command in the folder. In it, `perigee` is the program under test, `$DATA` the folder of real data,
/// and `$SCENARIOS` that of the scenarios that come with the program.
[[nodiscard]] Outcome run(const ScratchFolder& folder, const std::string& command);

/// A scenario at a fixed site that starts two seconds before a GPS frame. `keys` follow its `[samples]` heading.
[[nodiscard]] std::string ground_scenario(double duration_s,
                                          const std::string& keys = "rate_hz = 2.6e6\nformat = 'ci8'");

}  // namespace perigee::test
