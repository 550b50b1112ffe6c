#pragma once

#include "front_end.h"
#include "pulse_filter.h"

namespace gr::nupga::modem {

/// Turns a stretch of the stream into symbols, at a given carrier offset and any timing.
///
/// Scale and DC are taken from that stretch alone. A running average would carry a strong burst
/// over into the weak one behind it.
class matched_filter {
public:
    /// Samples that hold symbols from position `first` to `last`.
    struct stretch {
        double first;
        double last;
        /// Samples from here on count as silence, so that it does not matter if they have come.
        double limit;
    };

    matched_filter(const front_end& stream, const burst_shape& shape);

    void set_shape(const burst_shape& shape);
    [[nodiscard]] const burst_shape& shape() const { return d_shape; }
    /// The samples in this many symbols.
    [[nodiscard]] double samples(double symbols) const {
        return symbols * d_shape.samples_per_symbol;
    }
    /// How many samples around a stretch load() reads.
    [[nodiscard]] double margin() const { return d_filter.margin() + samples(1); }

    /// Prepares to read from a symbol before the stretch to a symbol after it. The carrier offset
    /// is in cycles a symbol.
    void load(const stretch& part, double carrier_offset);
    /// What an output of 1 stands for in the stream.
    [[nodiscard]] double unit() const { return d_unit; }
    /// Fills the vector with the outputs at positions `step` apart, from `first` on.
    void read(double first, double step, complex_vector& output) const;

private:
    const front_end& d_stream;
    burst_shape d_shape;
    pulse_filter d_filter;
    complex_vector d_loaded;
    std::int64_t d_origin = 0;
    double d_unit = 1;
};

/// Turns each value on by `radians` more than the one before.
void rotate(complex* values, std::size_t count, double radians);

} // namespace gr::nupga::modem
