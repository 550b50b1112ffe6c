#pragma once

#include "bits/packed_bits.h"

#include <gnuradio/nupga/code.h>

#include <array>

namespace gr::nupga {

/// A code's masked CRC, over packed messages in bit_buffers. Without a CRC every message passes.
class crc {
public:
    explicit crc(const code& polar_code);

    /// Writes the check bits after the payload, where there must be zeros.
    void append(word* message) const;
    [[nodiscard]] bool passes(const word* message) const;

private:
    /// The remainder of 64 bits. The first bit on the air is the lowest, here as in the message.
    [[nodiscard]] word remainder(word bits) const;
    [[nodiscard]] word check_bits(const word* message) const;

    std::size_t d_payload;
    unsigned d_width;
    word d_mask;
    /// The remainder of each byte value at each place in a word.
    std::array<std::array<std::uint32_t, 256>, sizeof(word)> d_tables{};
};

} // namespace gr::nupga
