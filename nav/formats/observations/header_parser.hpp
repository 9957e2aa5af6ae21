#pragma once

#include <array>
#include <span>

#include "core/reporter.hpp"
#include "core/time_scale.hpp"
#include "nav/formats/line_reader.hpp"
#include "nav/formats/observation_header.hpp"
#include "nav/formats/observations/columns.hpp"

namespace perigee::nav {

/// What the header records of an observation file have said so far. An event in the body may bring more of them.
class ObservationHeaderParser {
 public:
  /// Reads to the end of the header.
  ObservationHeaderParser(LineReader& lines, std::string file, Reporter& reporter);

  void parse(std::span<const Line> records);

  /// Without the codes and the first time, which depend on the body.
  [[nodiscard]] const ObservationHeader& header() const { return header_; }
  [[nodiscard]] bool compact() const { return compact_; }
  [[nodiscard]] bool rinex2() const { return header_.version < 3; }
  [[nodiscard]] TimeScale time_scale() const { return time_scale_; }
  /// Fails, naming `line`, if the header lists no types for the system.
  [[nodiscard]] const RecordLayout& layout(System system, const Line& line) const;
  /// RINEX 2's wavelength factor is 2: a squaring receiver knows this phase only to half a cycle.
  [[nodiscard]] bool squared(SatelliteId satellite, char band) const;

 private:
  void parse_first_lines(LineReader& lines);
  void parse_station(const Line& line, std::string_view label);
  void parse_time_scale(const Line& line);
  void parse_glonass_channels(const Line& line);
  void parse_wavelength_factors(const Line& line);
  // These take the lines that continue the first from the front of `rest`.
  void parse_types(const Line& line, std::span<const Line>& rest);
  void parse_scale_factors(const Line& line, std::span<const Line>& rest);

  std::string file_;
  Reporter& reporter_;
  ObservationHeader header_{
      .marker = "", .marker_type = "", .receiver_type = "", .antenna_number = "", .antenna_type = ""};
  bool compact_ = false;
  TimeScale time_scale_ = TimeScale::gps;
  std::map<System, std::vector<std::string>> types_;
  std::map<System, ScaleFactors> scale_factors_;
  std::map<System, RecordLayout> layouts_;
  /// Of L1 and L2.
  using Squared = std::array<bool, 2>;
  Squared squared_by_default_{};
  std::map<SatelliteId, Squared> squared_;
};

/// The satellite in the three columns that start at `column`. A blank system is GPS.
[[nodiscard]] SatelliteId satellite_at(const Line& line, std::size_t column);

}  // namespace perigee::nav
