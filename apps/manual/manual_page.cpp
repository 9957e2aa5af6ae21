#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "apps/manual/pages.hpp"
#include "core/version.hpp"

namespace perigee::apps {
namespace {

/// So that roff takes none of it for a request, and what is copied from the page can be typed.
std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) {
    switch (c) {
      case '-': escaped += "\\-"; break;
      case '\\': escaped += "\\e"; break;
      case '\'': escaped += "\\(aq"; break;
      case '"': escaped += "\\(dq"; break;
      default: escaped += c;
    }
  }
  return escaped;
}

std::string entry(const FlagHelp& flag) {
  const std::string names = roff(fmt::format("{}", fmt::join(flag.names, ", ")));
  const char* space = names.empty() || flag.placeholder.empty() ? "" : " ";
  return fmt::format(".TP\n\\fB{}\\fR{}\\fI{}\\fR\n{}\n", names, space, roff(flag.placeholder), roff(flag.text));
}

bool is_common(const FlagHelp& flag, const std::vector<DescribedCommand>& described) {
  return std::ranges::all_of(described, [&](const DescribedCommand& command) {
    return std::ranges::count(command.help.flags, flag.names, &FlagHelp::names) > 0;
  });
}

std::string section(const DescribedCommand& command, const std::vector<DescribedCommand>& described) {
  const CommandHelp& help = command.help;
  std::string title = command.name;
  std::ranges::transform(title, title.begin(), [](unsigned char c) { return static_cast<char>(std::toupper(c)); });
  std::string text = fmt::format(".SH PERIGEE {}\n\\fBperigee {}\\fR [\\fIFLAGS\\fR]", title, command.name);
  for (const FlagHelp& argument : help.arguments) text += fmt::format(" \\fI{}\\fR", roff(argument.placeholder));
  text += fmt::format("\n.PP\n{}\n", roff(help.purpose));
  for (const FlagHelp& argument : help.arguments) text += entry(argument);

  // A command may come back to a group that it has begun.
  std::vector<std::string> groups;
  for (const FlagHelp& flag : help.flags) {
    if (std::ranges::count(groups, flag.group) == 0) groups.push_back(flag.group);
  }
  for (const std::string& group : groups) {
    if (group != groups.front()) text += fmt::format(".SS {}\n", roff(group));
    for (const FlagHelp& flag : help.flags) {
      if (flag.group == group && !is_common(flag, described)) text += entry(flag);
    }
  }
  return text + fmt::format(".SS Example\n{}\n", roff(help.example));
}

}  // namespace

Fillings manual_page(const std::vector<DescribedCommand>& described) {
  Fillings fillings{{"VERSION", std::string(version())}};
  for (const FlagHelp& flag : described.front().help.flags) {
    if (is_common(flag, described)) fillings["COMMON"] += entry(flag);
  }
  for (const DescribedCommand& command : described) {
    fillings["COMMANDS"] += fmt::format(".TP 11\n.B {}\n{}\n", command.name, roff(command.summary));
    fillings["SECTIONS"] += section(command, described);
  }
  return fillings;
}

}  // namespace perigee::apps
