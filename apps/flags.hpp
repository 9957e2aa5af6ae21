#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "apps/console.hpp"

namespace CLI {
class App;
}

namespace perigee::apps {

/// The flags of one command. It is the only user of CLI11, which is slow to compile.
class Flags {
 public:
  Flags(const std::string& command, const std::string& purpose, const std::string& example);
  ~Flags();
  Flags(const Flags&) = delete;
  Flags& operator=(const Flags&) = delete;

  /// Heads the flags that follow in the help.
  void group(const std::string& title) { group_ = title; }

  void argument(const std::string& name, std::string& target, const std::string& help);
  /// One or more.
  void arguments(const std::string& name, std::vector<std::string>& target, const std::string& help);
  void toggle(const std::string& name, bool& target, const std::string& help);
  /// `take` throws a `UsageError` with the cause and the cure, and the flag's name is put before it.
  void value(const std::string& name, const std::string& placeholder, const std::string& help,
             std::function<void(const std::string&)> take);

  template <class Target>
  void text(const std::string& name, const std::string& placeholder, Target& target, const std::string& help) {
    value(name, placeholder, help, [&target](const std::string& text) { target = text; });
  }
  template <class Target>
  void number(const std::string& name, const std::string& placeholder, Target& target, double low, double high,
              const std::string& help) {
    value(name, placeholder, help,
          [&target, low, high](const std::string& text) { target = to_number(text, low, high); });
  }
  void number(const std::string& name, const std::string& placeholder, double low, double high, const std::string& help,
              std::function<void(double)> take) {
    value(name, placeholder, help,
          [take = std::move(take), low, high](const std::string& text) { take(to_number(text, low, high)); });
  }
  template <class Target>
  void frequency(const std::string& name, Target& target, double low_hz, double high_hz, const std::string& help) {
    value(name, "HZ", help,
          [&target, low_hz, high_hz](const std::string& text) { target = to_frequency(text, low_hz, high_hz); });
  }

  /// With commas between them.
  void frequencies(const std::string& name, std::vector<double>& target, double low_hz, double high_hz,
                   const std::string& help);

  /// `take` gets the place of the name that was given.
  void choice(const std::string& name, const std::vector<std::string_view>& names, const std::string& help,
              std::function<void(std::size_t)> take);

  /// Reads the command line, then what `--config` adds to it. False if it only printed the help.
  [[nodiscard]] bool parse(std::span<const std::string> arguments, Console& console);

  /// `--json` was given.
  [[nodiscard]] bool json() const { return json_; }

 private:
  [[nodiscard]] static double to_number(const std::string& text, double low, double high);
  [[nodiscard]] static double to_frequency(const std::string& text, double low_hz, double high_hz);
  void apply_config();

  std::string command_;
  std::unique_ptr<CLI::App> app_;
  std::string group_ = "Options";
  std::optional<std::string> config_;
  bool json_ = false;
  /// Holds the bound of `--threads` for as long as the command runs.
  std::shared_ptr<void> thread_limit_;
};

}  // namespace perigee::apps
