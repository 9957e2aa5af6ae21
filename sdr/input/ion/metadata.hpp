#pragma once

#include "sdr/input/recorded_stream.hpp"

namespace perigee::sdr {

/// Whether text begins as an ION GNSS SDR metadata file does.
[[nodiscard]] bool is_ion_metadata(std::string_view text);

/// The streams of an ION GNSS SDR metadata file, each through all the files that continue it.
[[nodiscard]] std::vector<RecordedStream> describe_ion(const std::filesystem::path& path, Reporter& reporter);

}  // namespace perigee::sdr
