#pragma once

#include "decoder_cache.h"
#include "round_header.h"

#include <gnuradio/nupga/packet.h>

namespace gr::nupga::packets {

/// Turns the soft symbols of a header or a body, as they were sent, into what they carry.
class part_decoder {
public:
    /// Throws std::invalid_argument for a bad list size.
    explicit part_decoder(int list_size);

    /// Reads header_length symbols. Nothing if the CRC fails.
    std::optional<header_word> read_header(const float* symbols, bool inverted);

    /// Reads round_header_length symbols, and returns the fields' bits. Nothing if the CRC fails.
    std::optional<bit_vector> read_round_header(const float* symbols);

    /// Reads the `arrived` first symbols of a body, and sets the packet's status and payload.
    void read_body(const header& fields, const float* symbols, int arrived,
                   received_packet& packet);

private:
    /// Decodes `arrived` of a part's `length` symbols into d_bits, and returns the CRC's verdict.
    bool decode(decoder& part, const float* symbols, int start, int arrived, int length,
                bool inverted);

    decoder d_header_decoder;
    decoder d_round_header_decoder;
    decoder_cache d_body_decoders;
    std::vector<float> d_llrs;
    bit_vector d_bits = bit_vector(std::size_t{8} * max_packet_size);
};

} // namespace gr::nupga::packets
