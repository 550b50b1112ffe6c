#include "part_decoder.h"

#include "scrambler.h"

namespace gr::nupga::packets {

constexpr int header_list_size = 16;

part_decoder::part_decoder(int list_size)
    : d_header_decoder(header_code(), header_list_size, true),
      d_round_header_decoder(round_header_code(), header_list_size, true),
      d_body_decoders(list_size) {
    // Refuse a bad list size now, not at the first packet.
    d_body_decoders.get(header(1, 1.0));
}

std::optional<header_word> part_decoder::read_header(const float* symbols, bool inverted) {
    if (!decode(d_header_decoder, symbols, sync_length, header_length, header_length, inverted)) {
        return std::nullopt;
    }
    return pack(d_bits.data(), header_bits);
}

std::optional<bit_vector> part_decoder::read_round_header(const float* symbols) {
    if (!decode(d_round_header_decoder, symbols, preamble_length, round_header_length,
                round_header_length, false)) {
        return std::nullopt;
    }
    return bit_vector(d_bits.begin(), d_bits.begin() + round_header_bits);
}

void part_decoder::read_body(const header& fields, const float* symbols, int arrived,
                             received_packet& packet) {
    const int length = fields.body_length();
    if (arrived >= fields.message_bits() &&
        decode(d_body_decoders.get(fields), symbols, preamble_length, arrived, length,
               packet.inverted)) {
        packet.status = packet_status::good;
        packet.payload = pack_bytes(d_bits.data(), fields.size());
    } else {
        packet.status = arrived < length ? packet_status::cut_off : packet_status::bad_crc;
    }
}

bool part_decoder::decode(decoder& part, const float* symbols, int start, int arrived, int length,
                          bool inverted) {
    d_llrs.assign(symbols, symbols + arrived);
    d_llrs.resize(length);
    unscramble(d_llrs, start, inverted);
    std::uint8_t ok = 0;
    part.decode(d_llrs.data(), d_bits.data(), &ok, 1);
    return ok != 0;
}

} // namespace gr::nupga::packets
