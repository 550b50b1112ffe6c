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
    [[nodiscard]] const symbol_vector& points() const { return d_points.points(); }
    /// The body's symbols, with the pilots.
    [[nodiscard]] int body_length() const;

    /// Appends the body that carries a codeword.
    void map(const bit_vector& word, symbol_vector& symbols) const;
    /// The LLRs of the codeword, from the body's `arrived` first symbols at amplitude 1.
    [[nodiscard]] std::vector<float> demap(const std::complex<float>* body, int arrived,
                                           double noise) const;

private:
    constellation d_points;
    int d_bits;
    /// A repeated word is shifted, so that 16-QAM's weak bits take the place of its strong ones.
    int d_shift;
};

/// A whole burst of format 2, of mean energy 1. Throws std::invalid_argument.
NUPGA_API symbol_vector round_symbols(const std::vector<std::uint8_t>& payload, double rate,
                                      const round_header& round);

/// Bits as BPSK.
NUPGA_API symbol_vector bpsk_symbols(const bit_vector& bits);

} // namespace gr::nupga::packets
