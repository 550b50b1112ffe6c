#pragma once

#include "bits/packed_bits.h"

#include <array>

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

/// For each of 64 checks, its sources among the 32 bits from 32 * part on.
struct parity_masks {
    alignas(64) std::array<std::uint32_t, word_bits> of_check;
    std::size_t part;
};

/// Each check's parity over all of its sources.
word parities(const word* bits, const std::vector<parity_masks>& sources);

} // namespace gr::nupga
