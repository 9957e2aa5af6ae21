#include "apps/program.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "apps/terminal.hpp"
#include "core/error.hpp"
#include "core/version.hpp"

namespace perigee::apps {
namespace {

void print_usage(std::FILE* stream) {
  fmt::print(stream,
             "Perigee, a GNSS software receiver and simulator\n\nUsage: perigee COMMAND [FLAGS]\n\nCommands:\n");
  for (const Command& command : commands) fmt::print(stream, "  {:<10}{}\n", command.name, command.purpose);
  fmt::print(stream, "\n'perigee COMMAND --help' lists a command's flags.\n");
}

void dispatch(Arguments arguments) {
  if (arguments.empty()) {
    print_usage(stderr);
    throw UsageError("no command was given; start with perigee demo");
  }
  const std::string& first = arguments.front();
  if (first == "--help" || first == "-h" || first == "help") return print_usage(stdout);
  if (first == "--version") return fmt::print("perigee {}\n", version());
  Terminal terminal;
  command_named(first).run(arguments.subspan(1), terminal);
}

int fail(const std::string& message, int status) {
  std::fflush(stdout);
  std::fprintf(stderr, "error: %s\n", message.c_str());
  return status;
}

}  // namespace

int run_program(Arguments arguments) {
  try {
    dispatch(arguments);
    return std::fflush(stdout) == 0 ? 0 : fail("standard output: cannot write; check where it leads", 1);
  } catch (const UsageError& error) {
    return fail(without_passwords(error.what(), arguments), 2);
  } catch (const std::exception& error) {
    return fail(without_passwords(error.what(), arguments), 1);
  }
}

}  // namespace perigee::apps
