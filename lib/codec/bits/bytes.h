#pragma once

#include "bits/packed_bits.h"

namespace gr::nupga {

/// Packs the lowest bit of each byte into whole words. Returns whether all bytes were 0 or 1.
bool pack_bits(const std::uint8_t* bytes, std::size_t count, word* bits);

void unpack_bits(const word* bits, std::size_t count, std::uint8_t* bytes);

} // namespace gr::nupga
