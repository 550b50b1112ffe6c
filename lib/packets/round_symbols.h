#pragma once

// How the bits of a round of format 2 become symbols, and those LLRs again.

#include "round_header.h"

#include <gnuradio/nupga/constellation.h>

namespace gr::nupga::packets {

using symbol_vector = std::vector<std::complex<float>>;

/// A body with pilots has one at the start of each run of this many symbols.
constexpr int pilot_period = 32;

/// The pilot of a body's run, counted from 0.
inline float pilot(int run) {
    return static_cast<float>(2 * sync_bits()[run % sync_length] - 1);
}

/// Where a round's bits and pilots lie.
class NUPGA_API round_layout {
public:
    round_layout(const header& fields, const round_header& round);

    /// BPSK has none, since its squares tell more about the phase than pilots would.
    [[nodiscard]] bool has_pilots() const { return bits_per_symbol() > 1; }
    [[nodiscard]] int bits_per_symbol() const { return d_points.bits_per_symbol(); }
    /// The body's symbols, with the pilots.
    [[nodiscard]] int body_length() const;

    /// Appends the body that carries a codeword.
    void map(const bit_vector& word, symbol_vector& symbols) const;
    /// The LLRs of the codeword, from the body's `arrived` first symbols at amplitude 1, and the
    /// variance of each one's noise. With I and Q swapped, each symbol is its conjugate.
    [[nodiscard]] std::vector<float> demap(const std::complex<float>* body, const float* noises,
                                           int arrived, bool swapped) const;

private:
    constellation d_points;
    int d_bits;
    /// A repeated word is shifted, so that 16-QAM's weak bits take the place of its strong ones.
    int d_shift;
};

/// The symbols of a round's body as they arrived. It only refers to its arguments.
class NUPGA_API heard_round {
public:
    heard_round(const header& fields, const round_header& round, const std::complex<float>* body,
                const float* noises, int arrived)
        : fields(fields), round(round), d_layout(fields, round), d_body(body), d_noises(noises),
          d_arrived(arrived) {}

    /// Whether swapping I and Q changes its bits.
    [[nodiscard]] bool is_complex() const { return d_layout.bits_per_symbol() > 1; }
    [[nodiscard]] std::vector<float> llrs(bool swapped) const {
        return d_layout.demap(d_body, d_noises, d_arrived, swapped);
    }

    const header& fields;
    const round_header& round;

private:
    round_layout d_layout;
    const std::complex<float>* d_body;
    const float* d_noises;
    int d_arrived;
};

/// A whole burst of format 2, of mean energy 1. Throws std::invalid_argument.
NUPGA_API symbol_vector round_symbols(const std::vector<std::uint8_t>& payload, double rate,
                                      const round_header& round);

/// Bits as BPSK.
NUPGA_API symbol_vector bpsk_symbols(const bit_vector& bits);

} // namespace gr::nupga::packets
