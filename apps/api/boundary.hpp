#pragma once

#include <perigee/perigee.hpp>

#include "core/error.hpp"
#include "core/reporter.hpp"

namespace perigee::apps {

/// A library's caller gets the warnings with the result, and no notes.
class KeptWarnings final : public Reporter {
 public:
  void warn(const std::string& message) override { all.push_back(message); }

  std::vector<std::string> all;
};

/// The layers' own exceptions are private, so a caller could not tell them apart.
template <class Work>
auto with_public_errors(Work work) {
  try {
    return work();
  } catch (const Error&) {
    throw;
  } catch (const UsageError& error) {
    throw Error(Error::Kind::usage, error.what());
  } catch (const std::runtime_error& error) {
    throw Error(Error::Kind::data, error.what());
  }
}

}  // namespace perigee::apps
