#include "round_symbols.h"

#include "round_code.h"
#include "scrambler.h"

#include <algorithm>
#include <cmath>

namespace gr::nupga::packets {

round_layout::round_layout(const header& fields, const round_header& round)
    : d_points(constellation::named(round.modulation)), d_bits(fields.body_length()),
      d_shift(round.round / 2 * 2) {}

int round_layout::body_length() const {
    const int data = d_bits / bits_per_symbol();
    return data + (has_pilots() ? (data + pilot_period - 2) / (pilot_period - 1) : 0);
}

void round_layout::map(const bit_vector& word, symbol_vector& symbols) const {
    bit_vector bits(long_preamble_length + d_bits);
    const auto body = bits.begin() + long_preamble_length;
    std::copy(word.begin(), word.end(), body);
    scramble(bits, long_preamble_length);
    std::rotate(body, body + d_shift, bits.end());

    symbol_vector data(d_bits / bits_per_symbol());
    d_points.map(&*body, data.data(), data.size());
    for (int index = 0; index < static_cast<int>(data.size()); ++index) {
        if (has_pilots() && index % (pilot_period - 1) == 0) {
            symbols.emplace_back(pilot(index / (pilot_period - 1)));
        }
        symbols.push_back(data[index]);
    }
}

std::vector<float> round_layout::demap(const std::complex<float>* body, const float* noises,
                                       int arrived, bool swapped) const {
    // Each symbol is scaled to noise of variance 1.
    symbol_vector data(arrived);
    symbol_vector gains(arrived);
    std::size_t count = 0;
    for (int index = 0; index < arrived; ++index) {
        if (!has_pilots() || index % pilot_period != 0) {
            const float gain = 1 / std::sqrt(noises[index]);
            data[count] = gain * (swapped ? std::conj(body[index]) : body[index]);
            gains[count++] = gain;
        }
    }
    std::vector<float> llrs(d_bits);
    d_points.demap(data.data(), gains.data(), count, 1, llrs.data());
    std::rotate(llrs.begin(), llrs.end() - d_shift, llrs.end());
    unscramble(llrs, long_preamble_length, false);
    return llrs;
}

symbol_vector round_symbols(const std::vector<std::uint8_t>& payload, double rate,
                            const round_header& round) {
    const header fields(payload.size(), rate, 2);
    symbol_vector symbols = bpsk_symbols(long_preamble_bits(fields.word(), bits_of(round)));
    const bit_vector word = round_code(fields, round.sequence).encode(payload, round.round);
    round_layout(fields, round).map(word, symbols);
    return symbols;
}

symbol_vector bpsk_symbols(const bit_vector& bits) {
    symbol_vector symbols(bits.size());
    std::transform(bits.begin(), bits.end(), symbols.begin(),
                   [](std::uint8_t bit) { return static_cast<float>(2 * bit - 1); });
    return symbols;
}

} // namespace gr::nupga::packets
