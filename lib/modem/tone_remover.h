#pragma once

#include "gain_tracker.h"
#include "spectrum.h"

#include <optional>

namespace gr::nupga::modem {

/// Samples, each of which has been multiplied by its weight.
struct weighed_samples {
    complex* values;
    float* weights;
    int count;
    double samples_per_symbol;
};

struct tone {
    /// In radians a sample.
    double frequency;
    double power;
    /// The variance of white noise that would be as dense as all else around the tone.
    double floor;
};

/// Takes out DC, which is the one tone that is always there.
void remove_mean(const weighed_samples& samples);

/// Subtracts carriers. Unlike a notch, that costs the signal next to nothing if they are steady.
class tone_remover {
public:
    /// Finds the tones, and takes out what is steady of them.
    std::vector<tone> remove_steady(const weighed_samples& samples);
    /// Takes out what is left of a tone that wanders, or is keyed.
    static void remove_rest(const weighed_samples& samples, tone& found);

private:
    static constexpr int bins = 2048;

    std::optional<tone> strongest(const weighed_samples& samples, const std::vector<tone>& known);

    periodogram d_spectrum{bins};
};

} // namespace gr::nupga::modem
