#include "apps/flags.hpp"

#include <fmt/format.h>
#include <tbb/global_control.h>

#include <CLI/CLI.hpp>

#include <algorithm>

#include "apps/config_file.hpp"
#include "apps/help.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace perigee::apps {
namespace {

constexpr std::string_view example_heading = "Example:\n  ";

CommandHelp help_of(const CLI::App& app) {
  CommandHelp help{.purpose = app.get_description(), .example = app.get_footer().substr(example_heading.size())};
  for (const CLI::Option* option : app.get_options()) {
    FlagHelp flag{.text = option->get_description(), .group = option->get_group()};
    if (option->get_positional()) {
      flag.placeholder = option->get_name() + (option->get_items_expected_max() > 1 ? "..." : "");
      help.arguments.push_back(std::move(flag));
      continue;
    }
    const std::string names = option->get_name(false, true);
    for (const std::string_view name : split(names, ',')) flag.names.emplace_back(name);
    if (option->get_items_expected_max() > 0) flag.placeholder = option->get_type_name();
    help.flags.push_back(std::move(flag));
  }
  return help;
}

}  // namespace

Flags::Flags(const std::string& command, const std::string& purpose, const std::string& example)
    : command_(command), app_(std::make_unique<CLI::App>(purpose, "perigee " + command)) {
  app_->footer(fmt::format("{}{}", example_heading, example));
  app_->option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  toggle("--json", json_, "Print the result as one JSON object");
  text("--config", "FILE", config_, "A TOML file that holds any of these flags");
  value("--threads", "N", "Use at most this many threads", [this](const std::string& text) {
    const auto threads = parse_integer(text);
    if (!threads || *threads < 1) throw UsageError(fmt::format("'{}' is no number of threads; give 1 or more", text));
    thread_limit_ = std::make_shared<tbb::global_control>(tbb::global_control::max_allowed_parallelism, *threads);
  });
}

Flags::~Flags() = default;

void Flags::argument(const std::string& name, std::string& target, const std::string& help) {
  app_->add_option(name, target, help)->required()->option_text(" ");
}

void Flags::arguments(const std::string& name, std::vector<std::string>& target, const std::string& help) {
  app_->add_option(name, target, help)
      ->required()
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
      ->option_text("...");
}

void Flags::toggle(const std::string& name, bool& target, const std::string& help) {
  app_->add_flag(name, target, help)->group(group_);
}

void Flags::value(const std::string& name, const std::string& placeholder, const std::string& help,
                  std::function<void(const std::string&)> take) {
  const auto take_or_name = [name, take = std::move(take)](const std::string& text) {
    try {
      take(text);
    } catch (const UsageError& error) {
      throw UsageError(fmt::format("{}: {}", name.substr(name.rfind("--")), error.what()));
    }
  };
  CLI::Option* option = app_->add_option_function<std::string>(name, take_or_name, help);
  // A list may come in several flags.
  option->type_name(placeholder)->group(group_)->trigger_on_parse(placeholder.ends_with(",..."));
}

void Flags::frequencies(const std::string& name, std::vector<double>& target, double low_hz, double high_hz,
                        const std::string& help) {
  value(name, "HZ", help, [&target, low_hz, high_hz](const std::string& text) {
    for (const std::string_view one : split(text, ','))
      target.push_back(to_frequency(std::string(one), low_hz, high_hz));
  });
}

void Flags::choice(const std::string& name, const std::vector<std::string_view>& names, const std::string& help,
                   std::function<void(std::size_t)> take) {
  value(name, fmt::format("{}", fmt::join(names, "|")), help, [names, take = std::move(take)](const std::string& text) {
    const auto found = std::ranges::find(names, to_lower(text));
    if (found == names.end())
      throw UsageError(fmt::format("'{}' is not known; choose from {}", text, fmt::join(names, ", ")));
    take(found - names.begin());
  });
}

bool Flags::parse(std::span<const std::string> arguments, Console& console) {
  try {
    app_->parse(std::vector(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp&) {
    if (auto* taker = dynamic_cast<HelpTaker*>(&console)) {
      taker->take(help_of(*app_));
    } else {
      console.print("{}", app_->help());
    }
    return false;
  } catch (const CLI::ParseError& error) {
    throw UsageError(fmt::format("{}; see perigee {} --help", error.what(), command_));
  }
  if (config_) apply_config();
  return true;
}

void Flags::apply_config() {
  for (const ConfigEntry& entry : read_config_file(*config_, command_)) {
    CLI::Option* option = app_->get_option_no_throw("--" + entry.flag);
    if (option == nullptr) {
      throw UsageError(
          fmt::format("{0}: perigee {1} has no flag --{2}; see perigee {1} --help, or move the key into the table "
                      "of its own command",
                      entry.place, command_, entry.flag));
    }
    if (option->count() > 0) continue;  // the command line wins
    try {
      option->add_result(entry.value)->run_callback();
    } catch (const std::runtime_error& error) {
      throw UsageError(fmt::format("{}: {}", entry.place, error.what()));
    }
  }
}

double Flags::to_number(const std::string& text, double low, double high) {
  const auto number = parse_number(text);
  if (number && *number >= low && *number <= high) return *number;
  throw UsageError(fmt::format("'{}' will not do; give a number from {:g} to {:g}", text, low, high));
}

double Flags::to_frequency(const std::string& text, double low_hz, double high_hz) {
  const auto frequency_hz = parse_frequency_hz(text);
  if (frequency_hz && *frequency_hz >= low_hz && *frequency_hz <= high_hz) return *frequency_hz;
  throw UsageError(fmt::format("'{}' will not do; give {} to {}, written as 4e6, 4M or 4MHz", text,
                               format_frequency(low_hz), format_frequency(high_hz)));
}

}  // namespace perigee::apps
