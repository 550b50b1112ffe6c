#pragma once

#include "samples.h"

#include <gnuradio/fft/fft.h>

namespace gr::nupga::modem {

struct power_spectrum {
    /// White noise has its variance in each bin.
    float_vector powers;
    /// How many independent values each is the mean of. Faint segments count for little.
    double averaged;
};

/// Measures spectra, by Welch's method with Hann's window.
class periodogram {
public:
    explicit periodogram(int size) : d_size(size), d_forward(size), d_segment(size) {}

    power_spectrum measure(const complex* samples, int count);

private:
    int d_size;
    fft::fft_complex_fwd d_forward;
    float_vector d_window;
    float_vector d_segment;
};

/// Filters by a real response that is given at each bin.
class spectral_filter {
public:
    explicit spectral_filter(int size) : d_size(size), d_forward(size), d_inverse(size) {}

    /// Returns the output for the `size` inputs from `first` on. Inputs that do not exist are 0.
    /// The ends wrap around, so only the middle is of use. It is valid until the next call.
    const complex* around(const complex_vector& input, int first, const float_vector& response);
    /// For a response that dies away within a quarter of the size.
    complex_vector all_of(const complex_vector& input, const float_vector& response);

private:
    int d_size;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_inverse;
};

} // namespace gr::nupga::modem
