#pragma once

#include "samples.h"

#include <gnuradio/nupga/burst.h>

namespace gr::nupga::modem {

/// Throws std::invalid_argument unless the shape is within its limits.
const burst_shape& checked(const burst_shape& shape);

/// How many symbols a pulse lasts on either side of its peak.
int pulse_reach(double roll_off);

/// A root-raised-cosine filter of gain 1, whose output can be read between its input's samples.
class pulse_filter {
public:
    pulse_filter(double samples_per_symbol, double roll_off);

    /// How many samples must exist before and after each position that is read.
    [[nodiscard]] int margin() const { return d_width; }
    /// The largest output for inputs of magnitude 1.
    [[nodiscard]] float peak_gain() const;

    /// Writes the output at `count` positions, `step` apart from `first` on.
    void read(const complex* input, double first, double step, std::size_t count,
              complex* output) const;

private:
    int d_phases;
    /// In samples, as is the width of a row.
    int d_reach;
    int d_width;
    volk::vector<float> d_taps;
};

} // namespace gr::nupga::modem
