#pragma once

#include "nav/formats/output_file.hpp"
#include "nav/positioning/point_solution.hpp"

namespace perigee::nav {

/// Writes solution.csv row by row. `docs/positioning.md` describes the columns.
class SolutionCsvWriter {
 public:
  explicit SolutionCsvWriter(const std::filesystem::path& path);

  void write(const PointSolution& solution);

 private:
  OutputFile file_;
};

}  // namespace perigee::nav
