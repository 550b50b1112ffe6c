#pragma once

// What transmitter and receiver share. docs/reference/air-formats.md has it, and it never changes.

#include <gnuradio/nupga/code.h>

#include <cstdint>
#include <optional>
#include <vector>

namespace gr::nupga::packets {

using bit_vector = std::vector<std::uint8_t>;

constexpr int sync_length = 128;
constexpr int header_length = 256;
constexpr int preamble_length = sync_length + header_length;
/// The most that precedes a body in any format.
constexpr int max_preamble_length = 704;
constexpr int header_bits = 21;
constexpr int body_crc_width = 32;

/// Version, size and rate as they are sent, in the low header_bits bits.
using header_word = std::uint32_t;

/// The fields of a header, within their limits.
class NUPGA_API header {
public:
    /// Throws std::invalid_argument.
    header(std::size_t size, double rate, int version = 1);
    /// Nothing if the version is unknown or later than `newest`, or a field is out of range.
    static std::optional<header> parse(header_word word, int newest = 1);

    [[nodiscard]] header_word word() const;
    [[nodiscard]] int version() const { return d_version; }
    [[nodiscard]] int rate_steps() const { return d_rate_steps; }
    [[nodiscard]] int size() const { return d_size; }
    [[nodiscard]] double rate() const;
    [[nodiscard]] int message_bits() const { return 8 * d_size + body_crc_width; }
    [[nodiscard]] int body_length() const;
    /// Only format 2 has a sequence number.
    [[nodiscard]] code body_code(std::uint32_t sequence = 0) const;

private:
    header() = default;

    int d_version = 0;
    int d_size = 0;
    int d_rate_steps = 0;
};

/// The code that carries `field_bits` and a CRC-16 in `length` symbols.
code code_for_header(int length, int field_bits);

NUPGA_API const code& header_code();

/// The sync word's bits.
const bit_vector& sync_bits();

/// The sync word and the coded, whitened header.
NUPGA_API bit_vector preamble_bits(header_word word);

/// Writes the low `width` bits of value, the most significant first.
inline void unpack(std::uint64_t value, int width, std::uint8_t* bits) {
    for (int index = 0; index < width; ++index) {
        bits[index] = (value >> (width - 1 - index)) & 1U;
    }
}

/// The inverse of unpack().
inline std::uint32_t pack(const std::uint8_t* bits, int width) {
    std::uint32_t value = 0;
    for (int index = 0; index < width; ++index) {
        value = (value << 1U) | bits[index];
    }
    return value;
}

bit_vector unpack_bytes(const std::vector<std::uint8_t>& bytes);
std::vector<std::uint8_t> pack_bytes(const std::uint8_t* bits, int size);

} // namespace gr::nupga::packets
