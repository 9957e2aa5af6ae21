#include <tbb/global_control.h>
#include <unistd.h>

#include <cstdlib>

#include "apps/commands.hpp"
#include "apps/flags.hpp"
#include "core/error.hpp"
#include "core/text.hpp"

namespace perigee::apps {
namespace {

constexpr std::string_view cure =
    "run pip install '.[campaigns]' in Perigee's source, or name a Python that has it in PERIGEE_PYTHON";

/// Nothing is imported from the working folder.
constexpr const char* starter = R"(import sys
sys.path[:] = filter(None, sys.path)
try:
    from perigee._program import campaign
except ImportError as error:
    sys.exit(f"error: {sys.executable}: campaigns need Perigee's Python package ({error}); {sys.argv[1]}")
sys.exit(campaign(**dict(word.split("=", 1) for word in sys.argv[2:])))
)";

std::size_t to_workers(const std::string& text) {
  const auto count = parse_integer(text).value_or(0);
  if (count >= 1 && count <= 1024) return count;
  throw UsageError(fmt::format("'{}' is no number of processes; give 1 to 1024", text));
}

/// Dask has only a Python client, so the process becomes Python's.
[[noreturn]] void hand_over(const std::vector<std::string>& settings) {
  const char* python = std::getenv("PERIGEE_PYTHON");
  std::vector<std::string> words{python != nullptr && *python != '\0' ? python : "python3", "-c", starter,
                                 std::string(cure)};
  words.insert(words.end(), settings.begin(), settings.end());
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  execvp(pointers.front(), pointers.data());
  throw DataError(fmt::format("{}: it cannot be started, and campaigns need Python; {}", words.front(), cure));
}

}  // namespace

void run_campaign(Arguments arguments, Console& console) {
  std::string file;
  std::string folder;
  std::string scheduler;
  std::optional<std::size_t> workers;
  bool serial = false;
  bool dry_run = false;
  Flags flags("campaign", "Runs simulate, orbit and calibrate for many satellites and days, and sums them up.",
              "perigee campaign fleet.toml -o fleet");
  flags.argument("CAMPAIGN", file, "A TOML file of satellites, days and file-name patterns");
  flags.text("-o,--output", "DIR", folder,
             "The folder for the results; a rerun skips the jobs that are finished there");
  flags.toggle("--dry-run", dry_run, "Only list the jobs, and which of them would run");
  flags.group("Where the jobs run");
  flags.value("--workers", "N", "In so many local processes (default: one for each core, or --threads)",
              [&](const std::string& text) { workers = to_workers(text); });
  flags.text("--scheduler", "ADDRESS", scheduler, "On the workers of a Dask scheduler, as in tcp://HOST:8786");
  flags.toggle("--serial", serial, "One after another in this process, without Dask");
  if (!flags.parse(arguments, console)) return;

  if (folder.empty()) throw UsageError("no output folder was named; give one with -o DIR");
  if (static_cast<int>(serial) + static_cast<int>(workers.has_value()) + static_cast<int>(!scheduler.empty()) > 1)
    throw UsageError("--workers, --scheduler and --serial each say where the jobs run; give only one");
  if (!console.owns_process())
    throw UsageError("campaign: it cannot run inside another program; call perigee.campaign in Python");
  const std::size_t threads = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  hand_over({"file=" + file, "output=" + folder, "scheduler=" + scheduler,
             fmt::format("workers={}", serial ? 0 : workers.value_or(threads)), fmt::format("dry_run={:d}", dry_run),
             fmt::format("as_json={:d}", flags.json())});
}

}  // namespace perigee::apps
