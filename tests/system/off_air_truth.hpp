#pragma once

#include <cmath>

#include "dsp/signal_table.hpp"
#include "tests/support/files.hpp"

namespace perigee::test {

/// Those of truth.csv for a stream, in the file whose name ends so.
inline std::vector<CsvRow> firm_rows(const std::string& file, const std::string& stream) {
  auto rows = read_csv(data_file("data/if/truth.csv"));
  std::erase_if(rows, [&](const CsvRow& row) {
    return !row.at("file").ends_with(file) || row.at("stream") != stream || row.at("class") != "firm";
  });
  return rows;
}

/// The signal of a row of truth.csv, which names components.
inline const dsp::Signal& signal_in(const CsvRow& row) {
  static const std::map<std::string, std::string> names{
      {"L1CA", "gps-l1ca"}, {"L1CP", "gps-l1c"},  {"L2CM", "gps-l2c"}, {"L5Q", "gps-l5"},   {"E1B", "gal-e1"},
      {"E1C", "gal-e1"},    {"E5AQ", "gal-e5a"},  {"E5BQ", "gal-e5b"}, {"E6B", "gal-e6"},   {"E6C", "gal-e6"},
      {"G1CA", "glo-l1of"}, {"G2CA", "glo-l2of"}, {"B2I", "bds-b2i"},  {"B1CP", "bds-b1c"}, {"I5S", "navic-l5"}};
  const std::string& name = names.at(row.at("signal"));
  const int prn = std::stoi(row.at("prn"));
  return dsp::signal_named(prn >= 193 ? "qzs" + name.substr(3) : prn >= 120 ? "sbas-l1" : name);
}

/// truth.csv was measured with L5 codes whose last chips are wrong, as many as XB's advance, so its C/N0 is too low.
inline double true_cn0_dbhz(const CsvRow& row) {
  const double listed_dbhz = std::stod(row.at("cn0_dbhz"));
  if (row.at("signal") != "L5Q") return listed_dbhz;
  const CsvRow code = read_csv(data_file("icd/gps_l5.csv")).at(std::stoi(row.at("prn")) - 1);
  return listed_dbhz - 20 * std::log10(1 - std::stod(code.at("q_xb_advance")) / 10230);
}

}  // namespace perigee::test
