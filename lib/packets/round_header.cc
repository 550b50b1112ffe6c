#include "round_header.h"

#include "../codec/refuse.h"
#include "scrambler.h"

#include <gnuradio/nupga/encoder.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <tuple>

namespace gr::nupga::packets {
namespace {

constexpr std::array<std::string_view, 3> modulations = {"bpsk", "qpsk", "16qam"};
constexpr int modulation_width = 2;
constexpr int round_width = 4;
constexpr int sequence_width = 32;

} // namespace

bit_vector bits_of(const round_header& fields) {
    const auto* const named = std::find(modulations.begin(), modulations.end(), fields.modulation);
    if (named == modulations.end()) {
        refuse("modulation is '", fields.modulation, "': use 'bpsk', 'qpsk' or '16qam'");
    }
    if (fields.round < 0 || fields.round >= 1 << round_width) {
        refuse("round is ", fields.round, ": use 0 to 15, and then 0 again");
    }
    bit_vector bits(round_header_bits);
    unpack(named - modulations.begin(), modulation_width, bits.data());
    unpack(fields.round, round_width, &bits[modulation_width]);
    unpack(fields.sequence, sequence_width, &bits[modulation_width + round_width]);
    return bits;
}

std::optional<round_header> parse_round_header(const std::uint8_t* bits) {
    const std::uint32_t modulation = pack(bits, modulation_width);
    if (modulation >= modulations.size()) {
        return std::nullopt;
    }
    return round_header{std::string(modulations[modulation]),
                        pack(bits + modulation_width + round_width, sequence_width),
                        static_cast<int>(pack(bits + modulation_width, round_width))};
}

const code& round_header_code() {
    static const code result = code_for_header(round_header_length, round_header_bits);
    return result;
}

bit_vector long_preamble_bits(header_word word, const bit_vector& round_bits) {
    static const encoder round_encoder(round_header_code());
    bit_vector bits = preamble_bits(word);
    bits.resize(long_preamble_length);
    std::ignore = round_encoder.encode(round_bits.data(), &bits[preamble_length], 1);
    scramble(bits, preamble_length);
    return bits;
}

} // namespace gr::nupga::packets
