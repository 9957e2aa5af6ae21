#pragma once

#include "core/bits.hpp"

namespace perigee::dsp {

/// The 4092-chip memory codes of PRN 1 to 50.
[[nodiscard]] Bits galileo_e1b_code(int prn);
[[nodiscard]] Bits galileo_e1c_code(int prn);

}  // namespace perigee::dsp
