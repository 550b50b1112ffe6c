#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace gr::nupga {

constexpr std::size_t max_points = 256;

/// What constellation::demap() is given.
struct demapping {
    /// With per_axis, these are real: the amplitudes of Q and of I, whose bits take turns.
    const std::vector<std::complex<float>>& points;
    bool per_axis;
    const std::complex<float>* received;
    const std::complex<float>* gains;
    std::size_t count;
    float noise_variance;
};

/// Writes the LLRs. Every instruction set gives the same.
void demap_symbols(const demapping& task, float* llrs);

/// The logarithm of the symbols' likelihood, less a term that the noise variance does not change.
double log_likelihood(const demapping& task);

} // namespace gr::nupga
