#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "apps/commands.hpp"
#include "apps/file_description.hpp"
#include "apps/flags.hpp"
#include "apps/terminal.hpp"
#include "core/error.hpp"

namespace perigee::apps {
namespace {

std::string scalar_text(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  return value.is_number() ? fmt::format("{}", value.get<double>()) : "";
}

std::string list_text(const Json& value) {
  if (!value.is_array()) return scalar_text(value);
  std::string text;
  for (const Json& item : value) text += (text.empty() ? "" : " ") + scalar_text(item);
  return text;
}

/// "satellites 31, signals 1C 2W".
std::string group_text(const Json& group) {
  std::string text;
  for (const auto& item : group.items()) {
    if (!item.value().is_null())
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", item.key(), list_text(item.value()));
  }
  return text;
}

void print_row(std::string_view name, std::string text) {
  // The text is the file's own, and must not steer the terminal.
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' '; }, '?');
  if (!text.empty()) fmt::print("  {:<24} {}\n", name, text);
}

void print(const std::string& path, const Json& description) {
  fmt::print("{}: {}\n", path, scalar_text(description.at("kind")));
  for (const auto& item : description.items()) {
    if (item.key() == "notes") {
      for (const Json& note : item.value()) print_row("note", scalar_text(note));
    } else if (item.value().is_object()) {
      for (const auto& group : item.value().items()) print_row(group.key(), group_text(group.value()));
    } else if (item.key() != "kind") {
      print_row(item.key(), list_text(item.value()));
    }
  }
  std::fflush(stdout);  // keeps its place among the messages
}

}  // namespace

void run_info(Arguments arguments) {
  std::vector<std::string> paths;
  Flags flags("info", "Says what each file is and holds.", "perigee info day.crx.gz products/*");
  flags.arguments("FILE", paths, "Observations, products, solutions or recordings, compressed or not");
  if (!flags.parse(arguments)) return;

  Terminal terminal;
  Json files = Json::array();
  std::size_t bad = 0;
  for (const std::string& path : paths) {
    Json entry{{"path", path}};
    try {
      const Json description = describe_file(path, terminal);
      if (!flags.json()) print(path, description);
      entry.update(description);
    } catch (const std::runtime_error& error) {
      ++bad;
      entry["error"] = error.what();
      if (paths.size() > 1) fmt::print(stderr, "error: {}\n", error.what());
    }
    files.push_back(std::move(entry));
  }
  if (flags.json()) fmt::print("{}", to_text({{"files", files}}));
  if (bad == 0) return;
  if (paths.size() == 1) throw DataError(scalar_text(files.front().at("error")));
  throw DataError(fmt::format("{} of {} files cannot be read; see above", bad, paths.size()));
}

}  // namespace perigee::apps
