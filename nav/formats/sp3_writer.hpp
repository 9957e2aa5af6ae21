#pragma once

#include "nav/formats/output_file.hpp"
#include "nav/products/orbit_table.hpp"

namespace perigee::nav {

/// Writes SP3-d as `write_sp3` does, but epoch by epoch, for orbits too long to keep.
class Sp3Writer {
 public:
  /// `head` gives all but the samples: its tracks may be empty. The file is complete after `epochs` calls of `write`.
  Sp3Writer(std::filesystem::path path, OrbitTable head, GpsTime first, std::size_t epochs, bool velocities);

  /// A sample for each track, in the order of their names.
  void write(GpsTime time, const std::vector<OrbitSample>& samples);

 private:
  std::filesystem::path path_;
  OrbitTable head_;
  std::size_t epochs_left_;
  bool velocities_;
  OutputFile file_;
};

}  // namespace perigee::nav
