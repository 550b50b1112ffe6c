#pragma once

#include "allowance.h"
#include "channel_estimate.h"
#include "soft_symbols.h"

namespace gr::nupga::modem {

/// What all of a receiver's equalizers use in turn. The transforms are slow to make.
struct shared_tools {
    whitener band;
    spectral_filter halves{half_bins};
    spectral_filter symbols{half_bins / 2};
    allowance retries;
};

/// Estimates a burst's symbols and its channel from each other, in passes.
///
/// A pass subtracts what is believed of the symbols, gathers the rest from all paths, and filters
/// it for the least mean squared error. The new beliefs leave out what that told of each symbol
/// itself (expectation propagation), so that no error feeds on itself.
class equalizer {
public:
    /// Runs passes for as long as they pay. The plan must outlive it.
    equalizer(half_symbols heard, const symbol_plan& plan, shared_tools& tools);

    /// Runs some more, in which each path may fade by itself.
    void persist();

    [[nodiscard]] soft_symbols symbols() const;
    [[nodiscard]] const channel_estimate& channel() const { return d_channel; }

private:
    /// What the paths bring of each symbol, weighed by their gains over the noise.
    struct gathered {
        complex_vector sums;
        /// The paths' power, with and without what was blanked.
        float_vector powers;
        float_vector kept_powers;
    };

    /// BPSK has all of its variance, and half of the noise, on one axis.
    [[nodiscard]] float axis_factor() const { return d_plan.bits_per_symbol == 1 ? 2 : 1; }
    [[nodiscard]] float noise_at(int knot) const;
    void pass();
    [[nodiscard]] gathered gather() const;
    [[nodiscard]] float_vector channel_spectrum(int knot) const;
    void filter();
    void measure_noise();
    [[nodiscard]] symbol_beliefs new_beliefs() const;

    const symbol_plan& d_plan;
    spectral_filter& d_filter;
    channel_estimate d_channel;
    int d_passes = 0;
    /// Each symbol as the one sent plus noise, and that noise's variance.
    complex_vector d_values;
    float_vector d_noises;
    double d_noise = 0;
};

} // namespace gr::nupga::modem
