#pragma once

#include <gmock/gmock.h>

#include "core/error.hpp"
#include "core/signal.hpp"
#include "sdr/input/open.hpp"
#include "tests/support/files.hpp"

namespace perigee::sdr {

/// Opens recordings in a scratch folder and keeps what the user would be told.
class InputTest : public testing::Test, public Reporter {
 public:
  using Samples = std::vector<std::complex<float>>;

  void note(const std::string& message) override { notes += message + '\n'; }
  void warn(const std::string& message) override { warnings += message + '\n'; }

  std::unique_ptr<SampleSource> open(const std::filesystem::path& path, const SampleOptions& options = {},
                                     double carrier_hz = l1_carrier_hz) {
    return std::move(open_streams(path.string(), options, std::span(&carrier_hz, 1), *this).front());
  }

  static Samples read_all(SampleSource& source, std::size_t piece = 4096) {
    Samples all;
    Samples samples(piece);
    while (const auto count = source.read(samples)) all.insert(all.end(), samples.data(), samples.data() + count);
    EXPECT_EQ(source.info().length.value_or(all.size()), all.size());
    return all;
  }

  Samples read(const std::filesystem::path& path, const SampleOptions& options = {}) {
    return read_all(*open(path, options));
  }

  /// The message of the `Error` that reading throws.
  template <class Error>
  std::string refusal(const std::filesystem::path& path, const SampleOptions& options = {}) {
    try {
      read(path, options);
    } catch (const Error& error) {
      return error.what();
    }
    return "accepted";
  }

  test::ScratchFolder folder;
  std::string notes;
  std::string warnings;
};

inline std::string bytes(std::initializer_list<int> values) { return {values.begin(), values.end()}; }

}  // namespace perigee::sdr
