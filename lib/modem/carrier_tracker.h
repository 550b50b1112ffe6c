#pragma once

#include "carrier.h"
#include "tuning.h"

namespace gr::nupga::modem {

struct tracked_carrier {
    /// Without the carrier.
    complex_vector symbols;
    /// In radians a symbol, at the middle of the known symbols.
    double frequency;
};

/// Follows the carrier with a Kalman filter, and smooths it backwards, so that each symbol's phase
/// draws on both of its sides. For the first `guided_blocks`, while the filter knows too little not
/// to slip, the phase is measured against the guide.
tracked_carrier track_carrier(const observation& seen, const carrier_model& model,
                              const carrier& guide, int guided_blocks);

} // namespace gr::nupga::modem
