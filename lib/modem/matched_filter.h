#pragma once

#include "cleaner.h"
#include "front_end.h"
#include "pulse_filter.h"

namespace gr::nupga::modem {

/// Turns a stretch of the stream into symbols, at a given carrier offset and any timing.
///
/// Scale, DC and interference are taken from that stretch alone. A running average would carry a
/// strong burst over into the weak one behind it.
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
    void load(const stretch& part, double carrier_offset, cleaning depth,
              content kind = content::one_burst);
    /// What an output of 1 stands for in the stream.
    [[nodiscard]] double unit() const { return d_unit; }
    /// Fills the vector with the outputs at positions `step` apart, from `first` on.
    void read(double first, double step, complex_vector& output) const;
    /// For the same positions, the share of the samples around each that are there and not blanked.
    void read_kept(double first, double step, float_vector& output) const;
    /// The share of the stretch's samples that were blanked.
    [[nodiscard]] double blanked() const;
    /// The tones that were taken out, with their power over that of a burst of this amplitude.
    [[nodiscard]] std::vector<burst_tone> tones(double amplitude) const;

private:
    const front_end& d_stream;
    burst_shape d_shape;
    pulse_filter d_filter;
    cleaner d_cleaner;
    complex_vector d_loaded;
    /// The position of d_loaded's first sample, and its indices that the stream has filled.
    std::int64_t d_origin = 0;
    std::int64_t d_first = 0;
    std::int64_t d_last = 0;
    double d_unit = 1;
};

} // namespace gr::nupga::modem
