#pragma once

#include <vector>

#include "dsp/correlation/baseband.hpp"

namespace perigee::sdr {

/// Where one signal of one satellite is received.
struct Feed {
  std::size_t band;
  /// One for each sideband, or one.
  std::vector<const dsp::Baseband*> basebands;
};

}  // namespace perigee::sdr
