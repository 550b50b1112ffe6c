#include "bits/packed_bits.h"

#include "bits/words.h"

namespace gr::nupga {

std::vector<word> mask_of(const std::vector<int>& positions, std::size_t bits) {
    std::vector<word> mask(words_for(bits));
    for (const int position : positions) {
        mask[position / word_bits] |= word{1} << (position % word_bits);
    }
    return mask;
}

bit_selection::bit_selection(const std::vector<int>& positions, std::size_t bits, std::size_t first)
    : d_mask(mask_of(positions, bits)), d_movers(stages_in_word * d_mask.size()) {
    // A bit moves down by the number of gaps below it, one binary digit of that number at a time.
    // Taking the low digits first, no two bits ever collide.
    std::size_t selected = first;
    for (std::size_t i = 0; i < d_mask.size(); ++i) {
        d_offsets.push_back(selected);
        unsigned rank = 0;
        for (word rest = d_mask[i]; rest != 0; rest &= rest - 1, ++rank) {
            auto place = static_cast<unsigned>(__builtin_ctzll(rest));
            const unsigned gaps = place - rank;
            for (unsigned stage = 0; stage < stages_in_word; ++stage) {
                d_movers[stage * d_mask.size() + i] |= word{(gaps >> stage) & 1U} << place;
                place -= gaps & (1U << stage);
            }
        }
        selected += rank;
    }
    d_offsets.push_back(selected);
}

void bit_selection::gather(word* __restrict spread, word* __restrict dense) const {
    const std::size_t words = d_mask.size();
    close_gaps(spread, d_mask.data(), d_movers.data(), words);
    word open = 0;
    for (std::size_t i = 0; i < words; ++i) {
        const std::size_t offset = d_offsets[i] % word_bits;
        const std::size_t index = d_offsets[i] / word_bits;
        open |= spread[i] << offset;
        dense[index] = open;
        if (d_offsets[i + 1] / word_bits != index) {
            open = spread[i] >> 1U >> (word_bits - 1 - offset);
        }
    }
    dense[d_offsets.back() / word_bits] = open;
}

void bit_selection::scatter(const word* __restrict dense, word* __restrict spread) const {
    const std::size_t words = d_mask.size();
    for (std::size_t i = 0; i < words; ++i) {
        const std::size_t offset = d_offsets[i] % word_bits;
        const word* source = dense + d_offsets[i] / word_bits;
        spread[i] = source[0] >> offset;
        if (offset != 0) {
            spread[i] |= source[1] << (word_bits - offset);
        }
    }
    open_gaps(spread, d_mask.data(), d_movers.data(), words);
}

} // namespace gr::nupga
