#pragma once

#include <gnuradio/nupga/random.h>

#include <complex>

namespace gr::nupga {

/// A channel whose gain stays the same for a block of symbols, and is then drawn anew.
struct fading_options {
    std::int64_t block_symbols = 1;
    /// The power of the direct path over that of the scattered ones: 0 is Rayleigh fading, more is
    /// Rice fading, and infinity is none. Their sum is 1.
    double k_factor = 0;
    /// The chance that a block is lost altogether, with a gain of 0.
    double dropouts = 0;
};

/// The gains of block fading, with the promises of gaussian_noise, and independent of the noise of
/// the same seed.
class NUPGA_API block_fading {
public:
    /// Throws std::invalid_argument.
    block_fading(const fading_options& options, std::uint64_t seed);

    /// Writes the next count gains.
    void take(std::complex<float>* gains, std::size_t count);

private:
    std::complex<float> draw();

    fading_options d_options;
    float d_direct;
    float d_scattered;
    float d_dropout_power;
    gaussian_noise d_noise;
    std::array<float, 1024> d_normals{};
    std::size_t d_used = d_normals.size();
    std::complex<float> d_gain;
    std::int64_t d_left = 0;
};

} // namespace gr::nupga
