#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::nupga {

/// Bit i of a packed sequence is bit i % 64 of word i / 64. Bits past the end are zero.
using word = std::uint64_t;
constexpr std::size_t word_bits = 64;

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are also read as bytes");

constexpr std::size_t words_for(std::size_t bits) {
    return (bits + word_bits - 1) / word_bits;
}

constexpr std::size_t round_up(std::size_t value, std::size_t step) {
    return (value + step - 1) / step * step;
}

inline word bit_at(const word* bits, std::size_t index) {
    return (bits[index / word_bits] >> (index % word_bits)) & 1U;
}

inline void xor_bit(word* bits, std::size_t index, word value) {
    bits[index / word_bits] ^= value << (index % word_bits);
}

/// Storage for packed bits with a spare word, which unaligned reads and writes may touch.
inline std::vector<word> bit_buffer(std::size_t bits) {
    return std::vector<word>(words_for(bits) + 1);
}

std::vector<word> mask_of(const std::vector<int>& positions, std::size_t bits);

/// Calls butterfly(low, high) on the bits of each pair of positions that differ in one binary
/// digit, the highest digit first. It gets 64 pairs at a time, and changes them in place.
template <class Butterfly>
void for_butterflies(std::vector<word>& bits, std::size_t size, const Butterfly& butterfly) {
    for (std::size_t half = bits.size() / 2; half > 0; half /= 2) {
        for (std::size_t i = 0; i < bits.size(); i = (i + half + 1) & ~half) {
            butterfly(bits[i], bits[i + half]);
        }
    }
    for (std::size_t half = std::min(size, word_bits) / 2; half > 0; half /= 2) {
        const word lows = ~word{0} / ((word{1} << half) + 1);
        for (word& both : bits) {
            word low = both & lows;
            word high = (both >> half) & lows;
            butterfly(low, high);
            both = low | (high << half);
        }
    }
}

/// Moves bits between a set of positions and a dense sequence.
class bit_selection {
public:
    /// The dense sequence starts at bit first of its buffer.
    bit_selection(const std::vector<int>& positions, std::size_t bits, std::size_t first = 0);

    /// Packs the selected bits into dense, a bit_buffer. Overwrites spread.
    void gather(word* spread, word* dense) const;
    /// Spreads dense, a bit_buffer, over the selected positions, with zeros between.
    void scatter(const word* dense, word* spread) const;

    [[nodiscard]] const std::vector<word>& mask() const { return d_mask; }

private:
    std::vector<word> d_mask;
    /// For each power of two in turn, the bits of each word that move down by that distance.
    std::vector<word> d_movers;
    /// Where each word's selected bits start in the dense sequence, and where the last end.
    std::vector<std::size_t> d_offsets;
};

} // namespace gr::nupga
