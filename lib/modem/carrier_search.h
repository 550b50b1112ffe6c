#pragma once

#include "carrier.h"
#include "tuning.h"

namespace gr::nupga::modem {

struct carrier_fit {
    carrier value;
    double log_likelihood;
};

/// Fits each carrier of a grid to the first `blocks` blocks, and returns them, the likeliest first.
/// Known symbols settle the phase, and the others extend the lever for the frequency.
std::vector<carrier_fit> search_carrier(const observation& seen, int blocks,
                                        const carrier_range& range);

} // namespace gr::nupga::modem
