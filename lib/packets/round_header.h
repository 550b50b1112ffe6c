#pragma once

// Format 2's second header. docs/reference/air-formats.md specifies it, and it never changes.

#include "air_format.h"

#include <gnuradio/nupga/burst.h>

namespace gr::nupga::packets {

constexpr int round_header_bits = 38;
constexpr int round_header_length = 320;
constexpr int long_preamble_length = preamble_length + round_header_length;
static_assert(long_preamble_length <= max_preamble_length);

/// The fields as they are sent, one bit per byte. Throws std::invalid_argument.
NUPGA_API bit_vector bits_of(const round_header& fields);

/// Reads round_header_bits bits. Nothing if the modulation is unknown.
NUPGA_API std::optional<round_header> parse_round_header(const std::uint8_t* bits);

const code& round_header_code();

/// The sync word and both headers, coded and whitened.
NUPGA_API bit_vector long_preamble_bits(header_word word, const bit_vector& round_bits);

} // namespace gr::nupga::packets
