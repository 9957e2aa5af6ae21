#pragma once

#include "sdr/input/recorded_stream.hpp"

namespace perigee::sdr {

/// The streams of a SigMF metadata or collection file: one for each recording, channel and unbroken run of captures.
[[nodiscard]] std::vector<RecordedStream> describe_sigmf(const std::filesystem::path& path, Reporter& reporter);

}  // namespace perigee::sdr
