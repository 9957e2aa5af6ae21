#pragma once

#include <stdexcept>

namespace perigee {

// A message reads "place: cause; cure", in lower case and without a full stop.

/// The input is bad, the output cannot be written, or there is no result. The program exits with 1.
class DataError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What was asked is incomplete or contradicts itself. The program exits with 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace perigee
