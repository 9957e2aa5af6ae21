#pragma once

#include <string>
#include <vector>

namespace perigee::apps {

struct FlagHelp {
  /// As typed, such as "-o" and "--output". An argument has none.
  std::vector<std::string> names;
  /// As "DIR" or "float|fixed". Empty for a flag that takes no value.
  std::string placeholder;
  std::string text;
  std::string group;
};

/// What a command's `--help` says.
struct CommandHelp {
  std::string purpose;
  std::vector<FlagHelp> arguments;
  std::vector<FlagHelp> flags;
  std::string example;
};

/// A console that is also one of these gets the help in parts, and not as text.
class HelpTaker {
 public:
  virtual ~HelpTaker() = default;
  virtual void take(CommandHelp help) = 0;
};

}  // namespace perigee::apps
