#include "apps/commands.hpp"

#include "core/error.hpp"
#include "sdr/net/address.hpp"

namespace perigee::apps {

const Command& command_named(std::string_view name) {
  for (const Command& command : commands) {
    if (command.name == name) return command;
  }
  throw UsageError(fmt::format("there is no command '{}'; perigee --help lists them", name));
}

std::string without_passwords(std::string message, Arguments arguments) {
  for (const std::string& argument : arguments) {
    const std::size_t place = message.find(argument);
    if (place != std::string::npos) message.replace(place, argument.size(), sdr::without_credentials(argument));
  }
  // Those that were part of an argument, or came from a settings file.
  for (auto first = message.find("://"); first != std::string::npos; first = message.find("://", first + 1)) {
    const std::size_t at = message.rfind('@', message.find(' ', first));
    if (at != std::string::npos && at > first) message.erase(first + 3, at - first - 2);
  }
  return message;
}

}  // namespace perigee::apps
