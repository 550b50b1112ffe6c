#pragma once

// A complex gain that changes smoothly: a path's, or a tone's. Its slope carries it through a null,
// where a tracker of the phase alone would turn over.

#include "samples.h"

#include <limits>
#include <vector>

namespace gr::nupga::modem {

struct gain_reading {
    complex value;
    /// One over its variance, which is 0 if nothing was seen.
    float weight = 0;
};

/// A Kalman filter on the gain and its slope.
struct gain_state {
    std::complex<double> gain;
    std::complex<double> slope;
    double gain_variance = 0;
    double covariance = 0;
    double slope_variance = 0;

    /// Moves on by a step. The agility is the variance that the slope gains in it.
    void advance(double agility);
    void update(const gain_reading& reading);
};

struct gain_track {
    std::vector<complex> gains;
    std::vector<float> variances;
};

struct gain_limits {
    /// The readings that are smoothed over, at least.
    double min_smoothing = 0;
    /// A reading that is off by this many variances starts the gain afresh.
    double jump = std::numeric_limits<double>::infinity();
};

/// Smooths evenly spaced readings, with the agility under which they are likeliest.
gain_track smooth_gain(const std::vector<gain_reading>& readings, const gain_limits& limits = {});

/// Subtracts the multiple of the carrier that fits best, and returns that gain.
complex remove_multiple(complex* target, const complex* carrier, int count);

/// Subtracts the carrier times a gain that runs straight from each knot to the next. Knot 0 is at
/// index `first`, and the outer lines run on to the ends.
void subtract_with_gains(complex* target, const complex* carrier, int count,
                         const std::vector<complex>& knots, double first, int spacing);

} // namespace gr::nupga::modem
