#pragma once

#include <filesystem>
#include <string>

#include "apps/flags.hpp"
#include "sdr/diagnosis/sample_probe.hpp"
#include "sdr/input/open.hpp"
#include "sdr/search/search_settings.hpp"

namespace perigee::apps {

/// What `acquire` and `receive` both need to know: the samples, and what to look for in them.
struct SampleRequest {
  /// One, or one for each band.
  std::vector<std::string> samples;
  sdr::SampleOptions options;
  /// Each has one value for all files, one for each, or none.
  std::vector<std::string> formats;
  std::vector<double> rates_hz;
  std::vector<double> centers_hz;
  /// Those that the user named.
  dsp::Signals signals;
  sdr::SearchSettings search;
  LentSamples lent;

  void add_flags(Flags& flags);
  /// Takes the console's stop token, and the samples that it lends.
  void attach(Console& console);

  /// The files that the run must not overwrite.
  [[nodiscard]] std::vector<std::filesystem::path> files() const;
  /// Opens the samples, and says what they were taken for.
  [[nodiscard]] sdr::SampleSources open(Reporter& reporter) const;
  /// For the first file. Empty where the format was not the user's choice, or the samples cannot be read twice.
  [[nodiscard]] sdr::Reopen reopen() const;

 private:
  [[nodiscard]] sdr::SampleOptions options_of(std::size_t file) const;
  [[nodiscard]] std::vector<double> carriers_hz() const;
};

[[nodiscard]] std::string_view dynamics_name(sdr::Dynamics dynamics);

}  // namespace perigee::apps
