#pragma once

#include <complex>
#include <cstdint>
#include <span>

#include "dsp/sample_format.hpp"

namespace perigee::dsp {

/// `Packer`'s work in vectors, for components of up to eight bits. `codes` has one for each level, from the lowest up.
void pack_narrow(const SampleFormat& format, std::span<const std::uint16_t> codes,
                 std::span<const std::complex<float>> samples, std::uint8_t* bytes);

}  // namespace perigee::dsp
