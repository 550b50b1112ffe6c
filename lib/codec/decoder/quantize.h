#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::nupga {

/// The sum of squares, added in the same order on every instruction set.
float energy_of(const float* values, std::size_t count);

/// Writes values * scale, rounded and saturated, and returns how many exceed weak in magnitude. The
/// products must be below 2^31, and out is written up to the next multiple of 64.
std::size_t quantize(const float* values, std::size_t count, float scale, int weak,
                     std::int8_t* out);

} // namespace gr::nupga
