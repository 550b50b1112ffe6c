#pragma once

#include "matched_filter.h"
#include "whitener.h"

namespace gr::nupga::modem {

/// The matched filter's output twice a symbol, which holds all of a burst whatever its paths.
struct half_symbols {
    /// The symbols before the burst and behind it: room for echoes, a clock's error and filters.
    static constexpr int lead = 20;

    /// Loads and cleans `count` symbols from position `start` on, and reads them.
    half_symbols(matched_filter& filter, double start, double period, int count, double limit,
                 double carrier_offset);

    /// Evens out steps of the gain, and weighs down covered parts of the band. Returns whether it
    /// changed anything. It may be misled by a fade or by echoes. The SNR is as for the whitener.
    bool condition(whitener& whitener, double snr = 0);

    /// Takes off a carrier of this many radians a symbol.
    void turn_back(double frequency);

    /// The output at `delay` behind each symbol's time, to the nearest half.
    [[nodiscard]] static int index_of(int symbol, double delay) {
        return 2 * (lead + symbol) + static_cast<int>(std::lround(2 * delay));
    }

    /// Of mean power 1.
    complex_vector values;
    /// What a value of 1 stands for in the stream.
    double unit = 0;
    /// The share of each value's samples that were not blanked.
    float_vector kept;
    /// What DC in the stream would look like, at an amplitude of 1.
    complex_vector dc;
    /// The spectrum of a symbol's pulse, in half_bins bins.
    float_vector pulse;

private:
    bool level_steps();

    double d_roll_off;
};

} // namespace gr::nupga::modem
