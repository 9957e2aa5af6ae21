#pragma once

#include "sdr/input/ion/xml.hpp"
#include "sdr/input/recorded_stream.hpp"

namespace perigee::sdr::ion {

/// One entry for each band of each stream of a <lane>, complete but for files and time.
[[nodiscard]] std::vector<RecordedStream> describe_lane(const Element& lane);

}  // namespace perigee::sdr::ion
