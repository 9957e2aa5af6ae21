#include <fmt/core.h>

#include "apps/api/boundary.hpp"
#include "apps/compared_files.hpp"

namespace perigee {
inline namespace v1 {

struct Solution::Content {
  std::vector<nav::SolutionRow> rows;
  bool has_status = false;
  std::vector<std::string> warnings;

  [[nodiscard]] const nav::SolutionRow& at(std::size_t epoch) const {
    if (epoch < rows.size()) return rows[epoch];
    throw Error(Error::Kind::usage, fmt::format("there is no epoch {}; ask for 0 to {}", epoch, rows.size() - 1));
  }
};

Solution::Solution(const std::filesystem::path& path, std::string_view satellite)
    : content_(apps::with_public_errors([&] {
        apps::Choice choice;
        if (!satellite.empty()) choice.satellite = satellite;
        apps::KeptWarnings warnings;
        std::vector<nav::SolutionRow> rows = apps::read_solution(path.string(), choice, warnings);
        const bool has_status = !apps::is_orbit_table(nav::identify_file(path));
        return std::make_shared<const Content>(Content{std::move(rows), has_status, std::move(warnings.all)});
      })) {}

std::size_t Solution::size() const { return content_->rows.size(); }

std::chrono::nanoseconds Solution::time_gps(std::size_t epoch) const {
  const GpsTime time = content_->at(epoch).time;
  return std::chrono::seconds(time.whole_seconds()) +
         std::chrono::round<std::chrono::nanoseconds>(Seconds{time.fraction_s()});
}

EarthFixed Solution::position_m(std::size_t epoch) const {
  const auto& position = content_->at(epoch).position;
  return {position.x, position.y, position.z};
}

std::optional<EarthFixed> Solution::velocity_mps(std::size_t epoch) const {
  const auto& velocity = content_->at(epoch).velocity;
  if (!velocity) return std::nullopt;
  return EarthFixed{velocity->x, velocity->y, velocity->z};
}

std::string_view Solution::status(std::size_t epoch) const {
  const nav::SolutionRow& row = content_->at(epoch);
  return content_->has_status ? nav::name_of(row.status) : std::string_view();
}

bool Solution::weak(std::size_t epoch) const { return content_->at(epoch).weak; }
std::vector<std::string> Solution::warnings() const { return content_->warnings; }

}  // namespace v1
}  // namespace perigee
