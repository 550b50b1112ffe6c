#pragma once

// The loops over every sample for which VOLK has no kernel, or one that is slow on few taps.

#include "samples.h"

namespace gr::nupga::modem {

/// The width of a row that holds this many taps: whole vectors, padded with zeros.
constexpr int row_width(int taps) {
    return (taps + 7) / 8 * 8;
}

/// A polyphase filter: phases + 1 rows of `width` taps, for fractions of a sample from 0 to 1.
/// Each tap stands twice, for the real and the imaginary part.
struct tap_rows {
    const float* taps;
    int phases;
    int width;
};

/// Filters the input from each of `count` positions on, which are `step` apart from `first` on.
void filter_at(const tap_rows& rows, const complex* input, double first, double step,
               std::size_t count, complex* output);

struct levels {
    complex mean;
    /// The mean magnitude of the real and imaginary parts. Squares could overflow or vanish.
    double magnitude = 0;
};

/// Leaves out up to seven samples at the end.
levels levels_of(const complex* samples, std::size_t count);

/// Writes (sample - mean) * scale, with each part clipped to -limit and limit.
void rescale(const complex* samples, std::size_t count, complex mean, float scale, float limit,
             complex* output);

} // namespace gr::nupga::modem
