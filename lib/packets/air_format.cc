#include "air_format.h"

#include "../codec/refuse.h"
#include "fitted_code.h"
#include "scrambler.h"

#include <gnuradio/nupga/encoder.h>
#include <gnuradio/nupga/packet.h>

#include <cmath>
#include <tuple>

namespace gr::nupga {
namespace packets {
namespace {

constexpr int size_width = 11;
constexpr int rate_width = 7;
constexpr int min_rate_steps = rate_unit / 4;
constexpr int header_crc_width = 16;

/// Encodes the bits into the end of the packet, from `start` on.
void fill(bit_vector& packet, int start, const encoder& part_encoder, const bit_vector& bits) {
    std::ignore = part_encoder.encode(bits.data(), &packet[start], 1);
    scramble(packet, start);
}

} // namespace

header::header(std::size_t size, double rate, int version) : d_version(version) {
    if (size < 1 || size > max_packet_size) {
        refuse("the packet has ", size, " bytes: send 1 to ", max_packet_size, " in each");
    }
    const double steps = std::round(rate * rate_unit);
    if (!(steps >= min_rate_steps && steps <= rate_unit)) {
        refuse("rate is ", rate, ": use 0.25 to 1");
    }
    d_size = static_cast<int>(size);
    d_rate_steps = static_cast<int>(steps);
}

std::optional<header> header::parse(header_word word, int newest) {
    header fields;
    fields.d_version = static_cast<int>(word >> (size_width + rate_width));
    fields.d_rate_steps = static_cast<int>(word % (1U << rate_width));
    fields.d_size = static_cast<int>((word >> rate_width) % (1U << size_width));
    if (fields.d_version < 1 || fields.d_version > newest || fields.d_size < 1 ||
        fields.d_size > max_packet_size || fields.d_rate_steps < min_rate_steps ||
        fields.d_rate_steps > rate_unit) {
        return std::nullopt;
    }
    return fields;
}

header_word header::word() const {
    return d_version << (size_width + rate_width) | d_size << rate_width | d_rate_steps;
}

double header::rate() const {
    return static_cast<double>(d_rate_steps) / rate_unit;
}

int header::body_length() const {
    // Whole bytes, for modulators that take packed bits or several bits a symbol.
    return 8 * ((message_bits() / 8 * rate_unit + d_rate_steps - 1) / d_rate_steps);
}

code header::body_code(std::uint32_t sequence) const {
    code_description description = fitted_code(body_length(), message_bits(), d_rate_steps);
    description.crc_polynomial = 0x104C11DB7;
    // The mask ties the body to its header, and keeps the zero word from passing.
    description.crc_mask = ~(word() ^ sequence);
    return code(std::move(description));
}

code code_for_header(int length, int field_bits) {
    code_description description =
        fitted_code(length, field_bits + header_crc_width, min_rate_steps);
    description.crc_polynomial = 0x11021;
    description.crc_mask = 0xFFFF;
    return code(std::move(description));
}

const code& header_code() {
    static const code result = code_for_header(header_length, header_bits);
    return result;
}

const bit_vector& sync_bits() {
    static const bit_vector result = [] {
        bit_vector bits(sync_length);
        unpack(0x0AC4F292D50643AE, 64, bits.data());
        unpack(0x71B3023E9A2F6EFE, 64, &bits[64]);
        return bits;
    }();
    return result;
}

bit_vector preamble_bits(header_word word) {
    static const encoder header_encoder(header_code());
    bit_vector fields(header_bits);
    unpack(word, header_bits, fields.data());
    bit_vector preamble = sync_bits();
    preamble.resize(preamble_length);
    fill(preamble, sync_length, header_encoder, fields);
    return preamble;
}

bit_vector unpack_bytes(const std::vector<std::uint8_t>& bytes) {
    bit_vector bits(8 * bytes.size());
    for (std::size_t index = 0; index < bytes.size(); ++index) {
        unpack(bytes[index], 8, &bits[8 * index]);
    }
    return bits;
}

std::vector<std::uint8_t> pack_bytes(const std::uint8_t* bits, int size) {
    std::vector<std::uint8_t> bytes(size);
    for (std::size_t index = 0; index < bytes.size(); ++index) {
        bytes[index] = pack(&bits[8 * index], 8);
    }
    return bytes;
}

} // namespace packets

std::vector<std::uint8_t> packet_bits(const std::vector<std::uint8_t>& payload, double rate) {
    using namespace packets;
    const header fields(payload.size(), rate);
    bit_vector packet = preamble_bits(fields.word());
    packet.resize(preamble_length + fields.body_length());
    fill(packet, preamble_length, encoder(fields.body_code()), unpack_bytes(payload));
    return packet;
}

} // namespace gr::nupga
