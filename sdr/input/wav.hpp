#pragma once

#include "sdr/input/recorded_stream.hpp"

namespace perigee::sdr {

[[nodiscard]] bool is_wav(std::string_view head);

/// Describes a WAV or RF64 file from its first bytes, which must hold the whole header. Two channels are I and Q.
[[nodiscard]] RecordedStream describe_wav(const std::filesystem::path& path, std::string_view head,
                                          std::optional<std::int64_t> file_size, Reporter& reporter);

}  // namespace perigee::sdr
