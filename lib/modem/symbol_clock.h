#pragma once

#include "samples.h"

namespace gr::nupga::modem {

/// Symbol n is late by delay + n * stretch symbols.
struct clock_error {
    double delay;
    double stretch;
};

/// Fits a steady clock to a whole burst, from the line at the symbol rate in its power.
///
/// `halves` holds the matched filter's output twice a symbol, at amplitude 1 with noise of the
/// given variance, on the timing that the preamble gave.
clock_error estimate_clock(const complex_vector& halves, double noise);

} // namespace gr::nupga::modem
