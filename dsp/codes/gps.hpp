#pragma once

#include "core/bits.hpp"

namespace perigee::dsp {

/// The 1023-chip Gold code of PRN 1 to 210.
[[nodiscard]] Bits gps_ca_code(int prn);

}  // namespace perigee::dsp
