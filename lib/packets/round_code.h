#pragma once

#include "air_format.h"
#include "fitted_code.h"

#include <array>

namespace gr::nupga::packets {

/// The LLRs of a packet's even and odd word. One that has not been heard is empty.
using soft_words = std::array<std::vector<float>, 2>;

/// The two codewords that the rounds of a packet of format 2 send in turn.
///
/// Both belong to the body's code, so either can be decoded alone. In the odd one, the weakest bits
/// of the message are added to the strongest, which makes the pair one polar code of half the rate.
class round_code {
public:
    round_code(const header& fields, std::uint32_t sequence);

    [[nodiscard]] bit_vector encode(const std::vector<std::uint8_t>& payload, int round) const;
    /// The payload, or nothing if the CRC fails. At least one word must have been heard.
    [[nodiscard]] std::optional<std::vector<std::uint8_t>> decode(const soft_words& heard,
                                                                  int list_size) const;

private:
    [[nodiscard]] std::vector<moved_bit> moves() const;
    [[nodiscard]] code joint_code(const std::vector<moved_bit>& moved) const;
    [[nodiscard]] std::optional<bit_vector> decode_bits(const soft_words& heard,
                                                        int list_size) const;
    [[nodiscard]] std::optional<bit_vector> decode_odd(const std::vector<float>& llrs,
                                                       const std::vector<moved_bit>& moved,
                                                       int list_size) const;

    header d_fields;
    code d_even;
};

/// Adds `more` to `sum`. Either may be empty.
void accumulate(std::vector<float>& sum, const std::vector<float>& more);

} // namespace gr::nupga::packets
