#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>

#include "core/reporter.hpp"
#include "sdr/input/live/live_options.hpp"
#include "sdr/input/sample_source.hpp"

namespace perigee::sdr {

class Recorder;

/// The sample flags of the command line. Each overrides the recording's metadata.
struct SampleOptions {
  std::optional<std::string> format;
  std::optional<std::string> encoding;
  bool lsb_first = false;
  std::optional<double> rate_hz;
  std::optional<double> center_hz;
  /// On top of whatever the metadata says.
  bool invert_spectrum = false;
  double start_s = 0;
  std::optional<double> duration_s;
  /// Ids, or numbers counted from 1, with commas between them.
  std::optional<std::string> stream;
  /// Raw samples in memory, which must outlive the source. Their name is then only for messages.
  std::optional<std::span<const std::uint8_t>> bytes;
  /// Ends a stream that is waiting for samples.
  std::stop_token stop;
  LiveOptions live;
  /// If there is one, it is given every stream that is opened.
  std::shared_ptr<Recorder> recorder;
};

/// Whether this names a radio or a network stream.
[[nodiscard]] bool is_live(std::string_view samples);
/// The name without any password, so that it may be shown and stored.
[[nodiscard]] std::string shown_name(const std::string& samples);

/// Opens a SigMF recording or collection, an ION metadata file, a WAV file, a raw file, "-" for standard input,
/// "soapy:ARGS", or a tcp://, udp:// or rtl_tcp:// address. Of a recording's streams, it takes the first that holds
/// each of `wanted_carriers_hz`, in their order. The first of those is the centre of a complex stream that has none.
/// `reporter` must outlive the source. Throws `UsageError` or `DataError`.
[[nodiscard]] SampleSources open_streams(const std::string& samples, const SampleOptions& options,
                                         std::span<const double> wanted_carriers_hz, Reporter& reporter);

}  // namespace perigee::sdr
