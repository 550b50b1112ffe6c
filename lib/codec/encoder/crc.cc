#include "encoder/crc.h"

namespace gr::nupga {
namespace {

word reflect(word value, unsigned width) {
    word reflected = 0;
    for (unsigned i = 0; i < width; ++i) {
        reflected = (reflected << 1U) | ((value >> i) & 1U);
    }
    return reflected;
}

} // namespace

crc::crc(const code& polar_code)
    : d_payload(polar_code.payload()), d_width(polar_code.crc_width()),
      d_mask(reflect(polar_code.description().crc_mask, d_width)) {
    const word taps = reflect(polar_code.description().crc_polynomial, d_width);
    word single = taps;
    for (std::size_t bit = word_bits; bit-- > 0;) {
        d_tables[bit / 8][1U << (bit % 8)] = static_cast<std::uint32_t>(single);
        single = (single >> 1U) ^ ((single & 1U) * taps);
    }
    for (auto& table : d_tables) {
        for (std::size_t top = 2; top < table.size(); top *= 2) {
            for (std::size_t rest = 1; rest < top; ++rest) {
                table[top + rest] = table[top] ^ table[rest];
            }
        }
    }
}

word crc::remainder(word bits) const {
    std::uint32_t sum = 0;
    for (std::size_t byte = 0; byte < sizeof(word); ++byte) {
        sum ^= d_tables[byte][(bits >> (8 * byte)) & 0xFFU];
    }
    return sum;
}

word crc::check_bits(const word* message) const {
    const std::size_t whole = d_payload / word_bits;
    const std::size_t tail = d_payload % word_bits;
    word state = 0;
    for (std::size_t i = 0; i < whole; ++i) {
        state = remainder(state ^ message[i]);
    }
    if (tail != 0) {
        state = remainder((state ^ message[whole]) << (word_bits - tail)) ^ (state >> tail);
    }
    return state ^ d_mask;
}

void crc::append(word* message) const {
    if (d_width == 0) {
        return;
    }
    const word check = check_bits(message);
    const std::size_t tail = d_payload % word_bits;
    word* last = message + d_payload / word_bits;
    last[0] |= check << tail;
    if (tail + d_width > word_bits) {
        last[1] |= check >> (word_bits - tail);
    }
}

bool crc::passes(const word* message) const {
    if (d_width == 0) {
        return true;
    }
    const std::size_t tail = d_payload % word_bits;
    const word* last = message + d_payload / word_bits;
    word received = last[0] >> tail;
    if (tail + d_width > word_bits) {
        received |= last[1] << (word_bits - tail);
    }
    return received == check_bits(message);
}

} // namespace gr::nupga
