#include "scrambler.h"

#include <utility>

namespace gr::nupga::packets {
namespace {

/// The whitening bits from this place in a packet on.
const std::uint8_t* whitening_from(int start) {
    static const bit_vector sequence = [] {
        bit_vector bits(max_preamble_length - sync_length + max_length);
        unpack(0x4E35, 15, bits.data());
        for (std::size_t index = 15; index < bits.size(); ++index) {
            bits[index] = bits[index - 14] ^ bits[index - 15];
        }
        return bits;
    }();
    return &sequence[start - sync_length];
}

/// The earlier place that each place is swapped with. A regular stride would be simpler, but at
/// some lengths it turns a fade into a pattern that a polar code cannot correct.
const std::vector<std::uint16_t>& swap_partners() {
    static const std::vector<std::uint16_t> table = [] {
        std::vector<std::uint16_t> partners(max_length);
        std::uint32_t state = 0;
        for (std::uint64_t index = 0; index < partners.size(); ++index) {
            state = state * 1664525 + 1013904223;
            partners[index] = state * (index + 1) >> 32U;
        }
        return partners;
    }();
    return table;
}

} // namespace

void scramble(bit_vector& packet, int start) {
    const auto& partners = swap_partners();
    const std::uint8_t* whitening = whitening_from(start);
    std::uint8_t* part = &packet[start];
    const std::size_t length = packet.size() - start;
    for (std::size_t index = 0; index < length; ++index) {
        std::swap(part[index], part[partners[index]]);
    }
    for (std::size_t index = 0; index < length; ++index) {
        part[index] ^= whitening[index];
    }
}

void unscramble(std::vector<float>& part, int start, bool inverted) {
    const auto& partners = swap_partners();
    const std::uint8_t* whitening = whitening_from(start);
    const int polarity = inverted ? -1 : 1;
    for (std::size_t index = 0; index < part.size(); ++index) {
        part[index] *= static_cast<float>(polarity * (1 - 2 * whitening[index]));
    }
    for (std::size_t index = part.size(); index-- > 0;) {
        std::swap(part[index], part[partners[index]]);
    }
}

} // namespace gr::nupga::packets
