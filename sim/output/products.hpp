#pragma once

#include <filesystem>

#include "sim/truth/truth.hpp"

namespace perigee::sim {

inline constexpr const char* simulated_agency = "SIM";

/// Writes what a precise program needs to process the scenario: orbits.sp3, clocks.clk, biases.bia, antennas.atx,
/// earth.erp and, for a spacecraft, spacecraft.toml.
void write_products(const Truth& truth, const std::filesystem::path& folder);
/// About what they and the navigation files take.
[[nodiscard]] double product_bytes(const Truth& truth);

/// navigation.rnx for the first day, and navigation-2.rnx and so on for the others.
[[nodiscard]] std::filesystem::path navigation_path(const std::filesystem::path& folder, int day);
void write_navigation(const Truth& truth, const std::filesystem::path& folder, Reporter& reporter);

/// The frame that the truth is in, as SP3 names it.
[[nodiscard]] std::string frame_name(const Truth& truth);
/// As in RINEX. That of an ideal antenna on the ground is in antennas.atx too.
[[nodiscard]] std::string antenna_name(const Truth& truth);

}  // namespace perigee::sim
