#pragma once

#include "channel_estimate.h"
#include "soft_symbols.h"

namespace gr::nupga::modem {

/// A first estimate of each path's gains along BPSK, which has no pilots. It goes forwards from the
/// known symbols, and decides on a few at a time by the gains that it predicts for them.
std::vector<gain_track> follow_bpsk(const channel_estimate& channel, const symbol_plan& plan);

} // namespace gr::nupga::modem
