#pragma once

#include "pulse_filter.h"

namespace gr::nupga::modem {

/// The transmitter. It makes a burst piece by piece, as a long, slow one would fill the memory.
class NUPGA_API pulse_shaper {
public:
    /// A packet's symbols, scaled, and with the silence around them that the filter reads.
    struct burst {
        complex_vector symbols;
        std::size_t samples;
    };

    /// Throws std::invalid_argument.
    explicit pulse_shaper(const burst_shape& shape);

    /// In format 2 if there is a round. Throws std::invalid_argument.
    [[nodiscard]] burst modulate(const std::vector<std::uint8_t>& payload, double rate,
                                 const std::optional<round_header>& round) const;
    /// Writes `count` of the burst's samples, from `first` on.
    void write(const burst& source, std::size_t first, std::size_t count, complex* output) const;

private:
    burst_shape d_shape;
    pulse_filter d_filter;
    float d_amplitude;
};

} // namespace gr::nupga::modem
