#pragma once

#include <map>
#include <string>
#include <vector>

#include "apps/help.hpp"

namespace perigee::apps {

struct DescribedCommand {
  std::string name;
  /// The line of `perigee --help`.
  std::string summary;
  CommandHelp help;
};

/// What takes the place of each @NAME@ in a template.
using Fillings = std::map<std::string, std::string>;

[[nodiscard]] Fillings manual_page(const std::vector<DescribedCommand>& described);
[[nodiscard]] Fillings bash_completion(const std::vector<DescribedCommand>& described);

}  // namespace perigee::apps
