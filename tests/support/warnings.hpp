#pragma once

#include "core/reporter.hpp"

namespace perigee::test {

/// Collects a run's warnings.
class Warnings : public Reporter {
 public:
  void warn(const std::string& message) override { text += message + "\n"; }
  std::string text;
};

}  // namespace perigee::test
