#pragma once

#include "tuning.h"

#include <algorithm>

namespace gr::nupga::modem {

/// Rations the work that is lost on bursts that fail, so that a stream of them cannot hold up the
/// receiver. It grows with the symbols heard, not with time, so results do not depend on the load.
class allowance {
public:
    void earn(int symbols_heard) {
        using namespace tuning::retries;
        d_symbols = std::min(d_symbols + share * symbols_heard, store);
    }
    void spend(int symbols_retried) { d_symbols -= symbols_retried; }
    [[nodiscard]] bool is_left() const { return d_symbols > 0; }

private:
    double d_symbols = tuning::retries::store;
};

} // namespace gr::nupga::modem
