#pragma once

#include <gnuradio/logger.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <numeric>

namespace gr::nupga {

/// Logs, once, that an input which should hold one bit per byte does not.
class not_bits_report {
public:
    void log(gr::logger& logger, const std::uint8_t* bytes, std::size_t count) {
        if (!d_logged) {
            d_logged = true;
            logger.error(
                "the input holds the byte {:d}, and only its lowest bit is sent: give "
                "one bit per byte, 0 or 1, or turn on the packed option where there is one",
                *std::max_element(bytes, bytes + count));
        }
    }

    /// Looks for such bytes first.
    void check(gr::logger& logger, const std::uint8_t* bytes, std::size_t count) {
        if (!d_logged && std::accumulate(bytes, bytes + count, std::uint8_t{0},
                                         std::bit_or<std::uint8_t>()) > 1) {
            log(logger, bytes, count);
        }
    }

private:
    bool d_logged = false;
};

} // namespace gr::nupga
