// The build runs this to make the manual page and the completion from the commands' own flags. It is not installed.

#include <fstream>
#include <sstream>
#include <stdexcept>

#include "apps/commands.hpp"
#include "apps/manual/pages.hpp"

namespace perigee::apps {
namespace {

class HelpConsole final : public Console, public HelpTaker {
 public:
  void take(CommandHelp given) override { help = std::move(given); }

  void error(const std::string& /*message*/) override {}
  void finish_when_stopped() override {}
  [[nodiscard]] std::stop_token stop_token() override { return {}; }

  CommandHelp help;

 private:
  void show_warning(const std::string& /*message*/) override {}
  void write(std::string_view /*text*/) override {}
};

std::vector<DescribedCommand> describe_commands() {
  const std::vector<std::string> arguments{"--help"};
  std::vector<DescribedCommand> described;
  described.reserve(commands.size());
  for (const Command& command : commands) {
    HelpConsole console;
    command.run(arguments, console);
    described.push_back({std::string(command.name), std::string(command.purpose), std::move(console.help)});
  }
  return described;
}

void fill(const std::string& template_path, const Fillings& fillings, const std::string& path) {
  std::ostringstream read;
  read << std::ifstream(template_path).rdbuf();
  std::string text = read.str();
  for (const auto& [name, filling] : fillings) {
    const std::size_t place = text.find(fmt::format("@{}@", name));
    if (place == std::string::npos) throw std::runtime_error(fmt::format("{}: it lacks @{}@", template_path, name));
    // The template ends the last line itself.
    text.replace(place, name.size() + 2, filling, 0, filling.find_last_not_of('\n') + 1);
  }
  if (!(std::ofstream(path) << text << std::flush)) throw std::runtime_error(fmt::format("{}: cannot write", path));
}

}  // namespace
}  // namespace perigee::apps

int main(int count, char** words) {
  using namespace perigee::apps;
  try {
    if (count != 3) throw std::runtime_error("give the folder of the templates, and the folder to write into");
    const std::string from = words[1];
    const std::string to = words[2];
    const std::vector<DescribedCommand> described = describe_commands();
    fill(from + "/perigee.1.in", manual_page(described), to + "/perigee.1");
    fill(from + "/completion.bash.in", bash_completion(described), to + "/completion.bash");
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
  }
}
