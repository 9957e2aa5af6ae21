#include <fmt/format.h>

#include <algorithm>

#include "apps/manual/pages.hpp"
#include "dsp/signal_table.hpp"

namespace perigee::apps {
namespace {

std::string signal_names() {
  std::string names;
  for (const dsp::Signal& signal : dsp::signal_table()) names += fmt::format(" {}", signal.name);
  return names;
}

/// In the words of the template's `_perigee_takes`.
std::string what_it_takes(const FlagHelp& flag) {
  std::string placeholder = flag.placeholder;
  const auto has = [&](std::string_view part) { return placeholder.find(part) != std::string::npos; };
  if (placeholder == "SIGNAL") return "one" + signal_names();
  if (std::ranges::count(flag.names, "--signals") > 0) return "list" + signal_names();
  if (placeholder == "DIR") return "folders";
  if (flag.names.empty() || has("FILE") || has("OBS") || has("TARGET") || has("SOURCE")) return "files";
  if (!has("|")) return "other";
  std::ranges::replace(placeholder, '|', ' ');
  return "one " + placeholder;
}

std::string value_case(const std::string& command, const std::string& name, const FlagHelp& flag) {
  return fmt::format("    '{} {}') echo '{}' ;;\n", command, name, what_it_takes(flag));
}

}  // namespace

Fillings bash_completion(const std::vector<DescribedCommand>& described) {
  Fillings fillings;
  for (const auto& [command, summary, help] : described) {
    fillings["COMMANDS"] += fmt::format("{}{}", command == described.front().name ? "" : " ", command);
    if (!help.arguments.empty()) fillings["VALUES"] += value_case(command, "", help.arguments.front());
    std::vector<std::string> long_names;
    long_names.reserve(help.flags.size());
    for (const FlagHelp& flag : help.flags) {
      long_names.push_back(flag.names.back());
      if (flag.placeholder.empty()) continue;
      for (const std::string& name : flag.names) fillings["VALUES"] += value_case(command, name, flag);
    }
    fillings["FLAGS"] += fmt::format("    {}) echo '{}' ;;\n", command, fmt::join(long_names, " "));
  }
  return fillings;
}

}  // namespace perigee::apps
