#pragma once

// Reads between the values of a signal that fills two thirds of its band, as half symbols do.

#include "samples.h"

namespace gr::nupga::modem {

/// How many values must exist before and after each position that is read.
constexpr int interpolator_reach = 9;

/// The signal at `count` positions, `step` apart from `first` on.
complex_vector interpolate(const complex_vector& signal, double first, double step, int count);

/// The same for its derivative.
complex_vector differentiate(const complex_vector& signal, double first, double step, int count);

} // namespace gr::nupga::modem
