#pragma once

#include "kernels.h"
#include "tone_remover.h"

namespace gr::nupga::modem {

/// How far a stretch of samples is cleaned. Pulses show at almost no cost, and tones do not.
enum class cleaning { none, pulses, pulses_and_tones };

/// What a stretch holds, which says what a long and loud part of it is.
enum class content {
    /// It may be a burst, and is scaled down to the rest.
    anything,
    /// It is another transmitter, and is blanked.
    one_burst,
};

/// The levels by medians, which no pulse moves.
levels robust_levels_of(const complex* samples, std::size_t count);

/// Takes pulses and tones out of a stretch of samples that has a level near 1.
class cleaner {
public:
    [[nodiscard]] bool has_pulses(const complex* samples, int count);

    /// Cleans in place. `pulses` is what has_pulses() said.
    void clean(complex* samples, int count, double samples_per_symbol, bool pulses, cleaning depth,
               content kind);

    /// What each sample has been multiplied by. Empty if nothing was done.
    [[nodiscard]] const float_vector& weights() const { return d_weights; }
    [[nodiscard]] const std::vector<tone>& tones() const { return d_tones; }

private:
    void measure_powers(const complex* samples, int count);
    void blank_pulses(const weighed_samples& samples, content kind);

    tone_remover d_tone_remover;
    float_vector d_powers;
    float_vector d_weights;
    std::vector<tone> d_tones;
};

} // namespace gr::nupga::modem
