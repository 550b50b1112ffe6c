#pragma once

#include <gnuradio/nupga/code.h>

#include <array>
#include <cstdint>
#include <vector>

namespace gr::nupga {

/// What a byte of a codeword adds to a byte of the result, by the value of each half.
struct message_term {
    alignas(16) std::array<std::array<std::uint8_t, 16>, 2> by_nibble;
    std::uint32_t source;
};

/// message_map::read as sums of table entries, which byte shuffles find for many frames at once.
///
/// The result is the payload's bytes, and then the bytes of the CRC's remainder, which is the mask
/// if the CRC passes. The tables hold the last three stages of the polar transform. Those between
/// bytes must have been done, unless the code is systematic.
std::vector<std::vector<message_term>> message_terms(const code& polar_code);

} // namespace gr::nupga
