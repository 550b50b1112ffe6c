#pragma once

#include "spectrum.h"

#include <optional>

namespace gr::nupga::modem {

/// The bins of a spectrum of the matched filter's output, taken twice a symbol.
constexpr int half_bins = 512;

/// A bin's frequency in cycles a symbol.
constexpr double frequency_of(int bin) {
    return 2.0 * (bin < half_bins / 2 ? bin : bin - half_bins) / half_bins;
}

/// The spectrum of a pulse behind the matched filter, and so of white noise. It is 1 at DC.
float_vector raised_cosine(double roll_off);

/// Weighs down the parts of the band that another signal covers.
class whitener {
public:
    /// Filters the matched filter's output, taken twice a symbol. Returns the spectrum that a pulse
    /// then has, scaled like the output so that its peak stays 1, or nothing if the band is clear.
    /// The SNR says how much of the clear parts is signal, against which nothing is to be weighed.
    std::optional<float_vector> whiten(complex_vector& halves, double roll_off, double snr = 0);

private:
    periodogram d_spectrum{half_bins};
    spectral_filter d_filter{half_bins};
};

} // namespace gr::nupga::modem
