#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "apps/console.hpp"

namespace perigee::apps {

using Arguments = std::span<const std::string>;

// A command that does not succeed throws a `UsageError` or a `DataError`.
void run_demo(Arguments arguments, Console& console);
void run_info(Arguments arguments, Console& console);
void run_compare(Arguments arguments, Console& console);
void run_check(Arguments arguments, Console& console);
void run_devices(Arguments arguments, Console& console);
void run_acquire(Arguments arguments, Console& console);
void run_snapshot(Arguments arguments, Console& console);
void run_receive(Arguments arguments, Console& console);
void run_position(Arguments arguments, Console& console);
void run_orbit(Arguments arguments, Console& console);
void run_calibrate(Arguments arguments, Console& console);
void run_baseline(Arguments arguments, Console& console);
void run_simulate(Arguments arguments, Console& console);
void run_campaign(Arguments arguments, Console& console);
void run_codes(Arguments arguments, Console& console);

struct Command {
  std::string_view name;
  std::string_view purpose;
  void (*run)(Arguments, Console&);
};

inline constexpr std::array commands{
    Command{"demo", "simulate a recording, receive it, and compare with the truth", run_demo},
    Command{"info", "say what each file is and holds", run_info},
    Command{"compare", "give a solution's errors against a reference", run_compare},
    Command{"check", "judge orbits by overlaps, by each other and by laser ranges", run_check},
    Command{"devices", "list the radios that are attached", run_devices},
    Command{"acquire", "list the satellites in a recording", run_acquire},
    Command{"snapshot", "find a position from a moment of samples, given orbits", run_snapshot},
    Command{"receive", "turn a recording into RINEX observations and positions", run_receive},
    Command{"position", "turn RINEX observations into point positions, PPP or RTK", run_position},
    Command{"orbit", "turn a spacecraft's RINEX observations into its orbit", run_orbit},
    Command{"calibrate", "turn days of those observations into antenna maps", run_calibrate},
    Command{"baseline", "turn two spacecraft's observations into their relative orbit", run_baseline},
    Command{"simulate", "turn a scenario into a recording", run_simulate},
    Command{"campaign", "run simulate, orbit and calibrate for many satellites and days", run_campaign},
    Command{"codes", "write a spreading code, its correlation or its spectrum", run_codes},
};

/// Throws a `UsageError` if there is none.
[[nodiscard]] const Command& command_named(std::string_view name);

/// An error may quote any argument, and one in the wrong place may hold a password.
[[nodiscard]] std::string without_passwords(std::string message, Arguments arguments);

}  // namespace perigee::apps
