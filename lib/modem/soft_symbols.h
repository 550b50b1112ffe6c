#pragma once

// What is known of a burst's symbols before they are read, and after.

#include "../packets/air_format.h"
#include "samples.h"

namespace gr::nupga::modem {

/// A burst up to the end of the part that is to be read.
struct symbol_plan {
    /// The bits of the sync word, and of the headers that have been read.
    packets::bit_vector known;
    /// The symbols that have arrived, with those.
    int length = 0;
    int bits_per_symbol = 1;

    [[nodiscard]] int known_length() const { return static_cast<int>(known.size()); }
    [[nodiscard]] bool has_pilots() const { return bits_per_symbol > 1; }
    /// 1 or -1 for a known bit or a pilot, and else 0.
    [[nodiscard]] float known_at(int index) const;
};

/// The symbols behind the known ones, each as the one sent plus noise.
struct soft_symbols {
    complex_vector values;
    /// The variances to decode with.
    float_vector noises;
    /// The variance of steady noise that would blur them as much.
    double noise = 0;

    [[nodiscard]] std::vector<float> bpsk_llrs() const;
};

/// A symbol's mean and variance over the points that it may be.
struct symbol_belief {
    complex mean;
    float variance;
};

/// Half the distance between neighbouring points.
float half_spacing(int bits_per_symbol);

symbol_belief belief_in(complex value, float noise, int bits_per_symbol);

/// Measures the noise on the symbols behind the known ones, starting from that of the preamble.
/// What turns by `tone` radians a symbol does not count.
double measure_noise(const complex_vector& symbols, const symbol_plan& plan, double preamble_noise,
                     double tone);

} // namespace gr::nupga::modem
