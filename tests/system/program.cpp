#include "tests/system/program.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <cstdlib>

namespace perigee::test {

Outcome run(const ScratchFolder& folder, const std::string& command) {
  const std::string script = fmt::format(
      "cd '{}' && PATH='{}':$PATH && DATA='{}/data' && SCENARIOS='" PERIGEE_SCENARIOS "' && ({}) >.out 2>.err",
      (folder / "").string(), std::filesystem::path(PERIGEE_PROGRAM).parent_path().string(),
      data_folder().value_or("").string(), command);
  const int status = std::system(script.c_str());
  return {WEXITSTATUS(status), read_file(folder / ".out"), read_file(folder / ".err")};
}

std::string ground_scenario(double duration_s, const std::string& keys) {
  return fmt::format(R"(version = 1
start_gps = 2024-03-01T12:00:58
duration_s = {}
signals = ["gps-l1ca", "gal-e1"]
[receiver]
elevation_mask_deg = 15
[receiver.site]
latitude_deg = 52.0
longitude_deg = 4.4
[samples]
{}
)",
                     duration_s, keys);
}

}  // namespace perigee::test
