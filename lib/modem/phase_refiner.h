#pragma once

#include "carrier_tracker.h"

namespace gr::nupga::modem {

/// Takes off the phase that the pilots have left, by what the data between them tell. The symbols
/// must have had their carrier removed, and `points` is the constellation of the body.
complex_vector refine_phase(observation seen, const std::vector<complex>& points,
                            const carrier_model& model);

} // namespace gr::nupga::modem
