#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/satellite.hpp"
#include "core/signal.hpp"

namespace perigee::nav {

/// Where the values of one signal stand in a satellite's record.
struct SignalColumns {
  struct Column {
    std::size_t index = 0;
    /// 'C', 'L', 'D' or 'S'.
    char observable = 'C';
    double divisor = 1;
  };

  ObservationCode code;
  std::vector<Column> columns;
};

/// The records of one system.
struct RecordLayout {
  /// Of all columns, the unused too.
  std::size_t column_count = 0;
  /// Ordered by code.
  std::vector<SignalColumns> signals;
};

/// Divisors by observation type. The empty type stands for all the others.
using ScaleFactors = std::map<std::string, int>;

/// From a header's list of types, of two letters before RINEX 3 and of three since. It leaves out the types that are no
/// measurement of a signal of that system, such as channel numbers.
[[nodiscard]] RecordLayout lay_out_record(System system, const std::vector<std::string>& types,
                                          const ScaleFactors& scale_factors, double version);

}  // namespace perigee::nav
