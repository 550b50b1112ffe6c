#include "decoder/sc/message_terms.h"

namespace gr::nupga {
namespace {

/// What each bit of the message adds to the remainder of them all.
std::vector<std::uint32_t> remainders(const code& polar_code) {
    const code_description& fields = polar_code.description();
    std::vector<std::uint32_t> shares(fields.info_positions.size());
    std::uint64_t power = polar_code.crc_width() > 0 ? 1 : 0;
    for (std::size_t bit = shares.size(); bit-- > 0;) {
        shares[bit] = static_cast<std::uint32_t>(power);
        power <<= 1U;
        power ^= (power >> polar_code.crc_width()) * fields.crc_polynomial;
    }
    return shares;
}

/// Lets the information bit at a position add some bits to a byte. Positions must ascend.
void add(std::vector<message_term>& terms, unsigned position, bool systematic, std::uint8_t bits) {
    if (terms.empty() || terms.back().source != position / 8) {
        terms.push_back({{}, position / 8});
    }
    const unsigned own = position % 8;
    for (unsigned place = own; place < 8; ++place) {
        if (systematic ? place == own : (place & own) == own) {
            terms.back().by_nibble[place / 4][1U << (place % 4)] ^= bits;
        }
    }
}

/// Completes a table from its entries for single bits.
void fill(std::array<std::uint8_t, 16>& table) {
    for (std::size_t top = 2; top < table.size(); top *= 2) {
        for (std::size_t rest = 1; rest < top; ++rest) {
            table[top + rest] = table[top] ^ table[rest];
        }
    }
}

} // namespace

std::vector<std::vector<message_term>> message_terms(const code& polar_code) {
    const code_description& fields = polar_code.description();
    const std::size_t payload = polar_code.payload();
    const std::size_t payload_bytes = (payload + 7) / 8;
    const std::size_t crc_bytes = (polar_code.crc_width() + 7) / 8;
    const std::vector<std::uint32_t> shares = remainders(polar_code);

    std::vector<std::vector<message_term>> sums(payload_bytes + crc_bytes);
    for (std::size_t k = 0; k < fields.info_positions.size(); ++k) {
        const int position = fields.info_positions[k];
        const std::size_t bit = fields.interleaver.empty() ? k : fields.interleaver[k];
        if (bit < payload) {
            add(sums[bit / 8], position, fields.systematic, 1U << (bit % 8));
        }
        for (std::size_t byte = 0; byte < crc_bytes; ++byte) {
            add(sums[payload_bytes + byte], position, fields.systematic, shares[bit] >> (8 * byte));
        }
    }
    for (std::vector<message_term>& terms : sums) {
        for (message_term& term : terms) {
            fill(term.by_nibble[0]);
            fill(term.by_nibble[1]);
        }
    }
    return sums;
}

} // namespace gr::nupga
