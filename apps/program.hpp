#pragma once

#include "apps/commands.hpp"

namespace perigee::apps {

/// The whole command line, on this process's terminal. Returns the exit status.
[[nodiscard]] int run_program(Arguments arguments);

}  // namespace perigee::apps
