#pragma once

// A channel is a few paths, each with a delay and a gain that changes along the burst. Gains and
// noise are kept at knots, which fall on the pilots.

#include "../packets/round_symbols.h"
#include "gain_tracker.h"

#include <numeric>

namespace gr::nupga::modem {

constexpr int knot_spacing = packets::pilot_period;

/// The knots that this many symbols need.
constexpr int knots_of(int symbols) {
    return (symbols - 1 + knot_spacing / 2) / knot_spacing + 1;
}

/// The symbols that are nearer to a knot than to any other.
struct knot_span {
    knot_span(int knot, int symbols)
        : first(std::max(0, knot * knot_spacing - knot_spacing / 2)),
          end(std::min(symbols, knot * knot_spacing + knot_spacing / 2)) {}

    int first;
    int end;
};

struct path {
    /// In symbols.
    double delay = 0;
    gain_track track;
    /// The root of the pulse's spectrum, delayed.
    complex_vector spectrum;

    [[nodiscard]] double power() const { return mean_power(track.gains); }
    /// With what its estimate may be wrong by.
    [[nodiscard]] float power_at(int knot) const {
        return std::norm(track.gains[knot]) + track.variances[knot];
    }
    /// The gain at each of the first symbols.
    [[nodiscard]] complex_vector gains(int symbols) const {
        complex_vector along(symbols);
        subtract_with_gains(along.data(), complex_vector(symbols, -1).data(), symbols, track.gains,
                            0, knot_spacing);
        return along;
    }
};

/// A signal at the times when the symbols arrive by one path.
struct finger {
    complex_vector values;
    /// The share of each value's samples that were not blanked.
    float_vector kept;
};

/// What is believed of a burst's first symbols, apart from what each one's own samples say.
struct symbol_beliefs {
    complex_vector means;
    float_vector variances;

    [[nodiscard]] int length() const { return static_cast<int>(means.size()); }
    [[nodiscard]] float variance_at(int knot) const {
        const knot_span span(knot, length());
        return std::accumulate(&variances[span.first], variances.data() + span.end, 0.0F) /
               static_cast<float>(span.end - span.first);
    }
};

} // namespace gr::nupga::modem
