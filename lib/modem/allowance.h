#pragma once

#include "tuning.h"

#include <algorithm>

namespace gr::nupga::modem {

/// Rations the work that is lost on bursts that fail, so that a stream of them cannot hold up the
/// receiver. It grows with the symbols heard, not with time, so results do not depend on the load.
class allowance {
public:
    void earn(int symbols_heard) { add(tuning::retries::share * symbols_heard); }
    /// Retries that saved a burst of this length earn more of them, and the others cost.
    void settle(int length, int retries, bool saved) {
        add(length * (saved ? tuning::retries::reward : -retries));
    }
    [[nodiscard]] bool is_left() const { return d_symbols > 0; }

private:
    void add(double symbols) { d_symbols = std::min(d_symbols + symbols, tuning::retries::store); }

    double d_symbols = tuning::retries::store;
};

} // namespace gr::nupga::modem
