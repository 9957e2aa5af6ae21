#include "nav/formats/toml_table.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "core/text.hpp"

namespace perigee::nav {
namespace {

/// Levenshtein's.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter != b[j - 1])}));
    }
  }
  return row.back();
}

/// The name that was probably meant, because of a slip or a unit that is missing or different. Otherwise all of them.
std::string suggest(std::string_view given, TomlTable::Names names) {
  const std::string lower = to_lower(given);
  const auto stem = [](std::string_view name) { return name.substr(0, name.rfind('_')); };
  const auto distance = [&](std::string_view name) {
    const bool only_unit_differs = stem(name) == lower || stem(name) == stem(lower);
    return std::min<std::size_t>(edit_distance(lower, name), only_unit_differs ? 1 : lower.size() + name.size());
  };
  const std::string_view nearest = *std::ranges::min_element(names, {}, distance);
  if (distance(nearest) <= 2) return fmt::format("did you mean {}?", nearest);
  return fmt::format("choose from {}", fmt::join(names, ", "));
}

std::optional<double> as_number(const toml::node& node) {
  return node.is_number() ? node.value<double>() : std::nullopt;
}

}  // namespace

struct TomlTable::Node {
  std::shared_ptr<const toml::table> root;
  /// Null for an absent table.
  const toml::table* table;
  std::string file_name;
  /// "receiver.site."
  std::string prefix;

  [[nodiscard]] const toml::node* find(std::string_view key) const { return table ? table->get(key) : nullptr; }

  [[noreturn]] void fail(std::string_view key, std::string_view cause_and_cure) const {
    const toml::node* nearest = find(key) ? find(key) : prefix.empty() ? nullptr : table;
    const std::string line = nearest ? fmt::format(":{}", nearest->source().begin.line) : "";
    throw UsageError(fmt::format("{}{}: {}{} {}", file_name, line, prefix, key, cause_and_cure));
  }

  /// `convert` gives nothing for a value of another kind.
  template <class Convert>
  auto get(std::string_view key, std::string_view kind, const Convert& convert) const {
    if (!find(key)) fail(key, fmt::format("is missing; give {}", kind));
    const auto value = convert(*find(key));
    if (!value) fail(key, fmt::format("has the wrong kind of value; give {}", kind));
    return *value;
  }

  template <class Value>
  Value exactly(std::string_view key, std::string_view kind) const {
    return get(key, kind, [](const toml::node& node) { return node.value_exact<Value>(); });
  }

  template <class Item, class Convert>
  std::vector<Item> list(std::string_view key, std::string_view kind, const Convert& convert) const {
    return get(key, kind, [&](const toml::node& node) -> std::optional<std::vector<Item>> {
      if (!node.is_array() || node.as_array()->empty()) return std::nullopt;
      std::vector<Item> items;
      for (const toml::node& element : *node.as_array()) {
        const auto item = convert(element);
        if (!item) return std::nullopt;
        items.push_back(*item);
      }
      return items;
    });
  }
};

TomlTable TomlTable::parse(std::string_view text, const std::string& file_name) {
  try {
    const auto root = std::make_shared<const toml::table>(toml::parse(text));
    return TomlTable(std::make_shared<Node>(Node{root, root.get(), file_name}));
  } catch (const toml::parse_error& error) {
    throw UsageError(fmt::format("{}:{}: this is not valid TOML ({}); mend the line", file_name,
                                 error.source().begin.line, to_lower(error.description())));
  }
}

void TomlTable::allow_only(Names keys) const {
  if (node_->table == nullptr) return;
  for (const auto& [key, value] : *node_->table) {
    if (std::ranges::count(keys, key.str()) == 0) fail(key.str(), "is not a known key; " + suggest(key.str(), keys));
  }
}

void TomlTable::fail(std::string_view key, std::string_view cause_and_cure) const { node_->fail(key, cause_and_cure); }

bool TomlTable::has(std::string_view key) const { return node_->find(key) != nullptr; }

bool TomlTable::has_list(std::string_view key) const { return has(key) && node_->find(key)->is_array(); }
bool TomlTable::is_flag(std::string_view key) const { return has(key) && node_->find(key)->is_boolean(); }

TomlTable TomlTable::table(std::string_view key, Names keys) const {
  const std::string path = node_->prefix + std::string(key);
  const toml::table* table = has(key) ? node_->find(key)->as_table() : nullptr;
  if (has(key) && table == nullptr) fail(key, fmt::format("is not a table; write [{}] with its keys below", path));
  TomlTable settings(std::make_shared<Node>(Node{node_->root, table, node_->file_name, path + '.'}));
  settings.allow_only(keys);
  return settings;
}

std::vector<TomlTable> TomlTable::tables(std::string_view key, Names keys) const {
  if (!has(key)) return {};
  const std::string path = node_->prefix + std::string(key);
  const toml::array* array = node_->find(key)->as_array();
  if (array == nullptr || !(array->empty() || array->is_array_of_tables()))
    fail(key, fmt::format("is not a list of tables; write [[{}]] above the keys of each", path));
  std::vector<TomlTable> tables;
  for (const toml::node& element : *array) {
    tables.push_back(
        TomlTable(std::make_shared<Node>(Node{node_->root, element.as_table(), node_->file_name, path + '.'})));
    tables.back().allow_only(keys);
  }
  return tables;
}

double TomlTable::within(std::string_view key, double value, double min, double max) const {
  if (!(value >= min && value <= max))
    fail(key, fmt::format("is {:.10g}; keep it from {:.10g} to {:.10g}", value, min, max));
  return value;
}

double TomlTable::number(std::string_view key, double min, double max, std::optional<double> fallback) const {
  if (fallback && !has(key)) return *fallback;
  return within(key, node_->get(key, "a number, without quotes", as_number), min, max);
}

double TomlTable::frequency_hz(std::string_view key, double min, double max, std::optional<double> fallback) const {
  if (fallback && !has(key)) return *fallback;
  const auto convert = [](const toml::node& node) {
    return node.is_string() ? parse_frequency_hz(node.as_string()->get()) : as_number(node);
  };
  return within(key, node_->get(key, "a frequency, such as 4e6 or \"4 MHz\"", convert), min, max);
}

std::int64_t TomlTable::integer(std::string_view key, std::optional<std::int64_t> fallback) const {
  return fallback && !has(key) ? *fallback : node_->exactly<std::int64_t>(key, "a whole number, such as 1");
}

bool TomlTable::flag(std::string_view key, bool fallback) const {
  return has(key) ? node_->exactly<bool>(key, "true or false, without quotes") : fallback;
}

std::string TomlTable::text(std::string_view key) const { return node_->exactly<std::string>(key, "text in quotes"); }

std::string_view TomlTable::choice(std::string_view key, Names choices) const {
  if (!has(key)) return *choices.begin();
  const auto given = node_->exactly<std::string>(key, fmt::format("\"{}\"", fmt::join(choices, "\" or \"")));
  const auto* found = std::ranges::find(choices, to_lower(given));
  if (found == choices.end()) fail(key, fmt::format("is \"{}\"; {}", given, suggest(given, choices)));
  return *found;
}

Calendar TomlTable::calendar(std::string_view key) const {
  const auto [date, time, zone] =
      node_->exactly<toml::date_time>(key, "a time such as 2024-03-01T12:00:00, without quotes");
  if (zone) fail(key, "has a time zone, which GPS time has not; leave it out");
  return {date.year, date.month, date.day, time.hour, time.minute, time.second + time.nanosecond / 1e9};
}

std::vector<std::string> TomlTable::texts(std::string_view key) const {
  return node_->list<std::string>(key, R"(one or more names as a list, like ["a", "b"])",
                                  [](const toml::node& node) { return node.value_exact<std::string>(); });
}

std::vector<double> TomlTable::numbers(std::string_view key, std::size_t count, double min, double max) const {
  auto values = node_->list<double>(key, fmt::format("a list of {} numbers", count), as_number);
  if (values.size() != count) fail(key, fmt::format("has {} numbers; give {}", values.size(), count));
  for (double& value : values) value = within(key, value, min, max);
  return values;
}

std::vector<double> TomlTable::numbers(std::string_view key, double min, double max) const {
  return numbers(key, node_->list<double>(key, "a list of numbers", as_number).size(), min, max);
}

}  // namespace perigee::nav
