#pragma once

#include "sdr/input/recorded_stream.hpp"
#include "sdr/input/sample_source.hpp"

namespace perigee::sdr {

/// Which samples of a stream to read.
struct SampleRange {
  std::int64_t first = 0;
  std::optional<std::int64_t> count;
};

/// Reads a stream whose rate and centre are settled. `reporter` must outlive the source.
[[nodiscard]] std::unique_ptr<SampleSource> read_stream(const std::string& name, const RecordedStream& stream,
                                                        SampleRange range, std::optional<InputFile> open_file,
                                                        Reporter& reporter);

}  // namespace perigee::sdr
