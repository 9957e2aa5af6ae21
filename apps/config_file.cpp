#include "apps/config_file.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "apps/commands.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/text_file.hpp"

namespace perigee::apps {
namespace {

constexpr int config_version = 1;

std::string as_typed(const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* number = node.as_floating_point()) return fmt::format("{}", number->get());
  std::ostringstream out;
  if (const auto* array = node.as_array()) {
    for (const toml::node& element : *array) out << (&element == &array->front() ? "" : ",") << as_typed(element);
  } else {
    node.visit([&](const auto& value) { out << value; });
  }
  return out.str();
}

void add_entries(const toml::table& table, const std::string& file, std::vector<ConfigEntry>& entries) {
  for (const auto& [key, node] : table) {
    ConfigEntry entry{to_lower(key.str()), as_typed(node), fmt::format("{}:{}", file, key.source().begin.line)};
    std::ranges::replace(entry.flag, '_', '-');
    if (node.is_table()) {
      if (std::ranges::count(commands, key.str(), &Command::name) > 0) continue;
      throw UsageError(
          fmt::format("{}: [{}] is no command; put flags at the top of the file, or in a table named after "
                      "their command",
                      entry.place, key.str()));
    }
    if (entry.flag != "version") {
      entries.push_back(entry);
    } else if (node.value<int>() != config_version) {
      throw UsageError(fmt::format("{}: this program reads settings of version {}, not {}; update it", entry.place,
                                   config_version, entry.value));
    }
  }
}

}  // namespace

std::vector<ConfigEntry> read_config_file(const std::filesystem::path& path, const std::string& command) {
  toml::table document;
  try {
    document = toml::parse(nav::read_text_file(path));
  } catch (const toml::parse_error& error) {
    throw UsageError(fmt::format("{}:{}: {}; write one key = value to a line, with text in quotes", path.string(),
                                 error.source().begin.line, error.description()));
  }
  std::vector<ConfigEntry> entries;
  if (const toml::table* own = document[command].as_table()) add_entries(*own, path.string(), entries);
  add_entries(document, path.string(), entries);
  return entries;
}

}  // namespace perigee::apps
