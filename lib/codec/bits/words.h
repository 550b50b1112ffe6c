#pragma once

#include "bits/packed_bits.h"

namespace gr::nupga {

constexpr unsigned stages_in_word = 6;

// The number of words is a power of two.

/// Multiplies by the Kronecker power of [[1,0],[1,1]] in place. It is its own inverse.
void polar_transform(word* bits, std::size_t words);

/// Moves each word's masked bits to its low end. For each stage s in turn, movers has the bits of
/// each word that move by 2^s.
void close_gaps(word* bits, const word* mask, const word* movers, std::size_t words);

/// The inverse of close_gaps.
void open_gaps(word* bits, const word* mask, const word* movers, std::size_t words);

} // namespace gr::nupga
