#pragma once

#include <span>

#include "nav/formats/output_file.hpp"
#include "nav/formats/solution_row.hpp"

namespace perigee::nav {

/// Writes solution.csv row by row. `docs/outputs.md` describes the columns.
class SolutionCsvWriter {
 public:
  explicit SolutionCsvWriter(const std::filesystem::path& path);

  void write(const SolutionRow& row);
  void write(const PointSolution& solution) { write(to_row(solution)); }

 private:
  OutputFile file_;
};

/// The same file, in one go.
void write_solution_csv(const std::filesystem::path& path, std::span<const SolutionRow> rows);

/// With the further columns of an orbit. Each row has a velocity and a covariance.
void write_orbit_csv(const std::filesystem::path& path, std::span<const SolutionRow> rows);

}  // namespace perigee::nav
