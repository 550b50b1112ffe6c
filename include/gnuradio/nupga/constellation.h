#pragma once

#include <gnuradio/nupga/api.h>

#include <complex>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::nupga {

/// Maps bits to symbols, and received symbols to LLRs. Threads may share one.
///
/// A symbol's bits, the first as the most significant, are the index of its point.
class NUPGA_API constellation {
public:
    using sample = std::complex<float>;

    /// "bpsk", "qpsk", "16qam", "64qam" or "256qam": Gray coded, of unit energy.
    /// docs/codes/channels.md gives the points. Throws std::invalid_argument.
    static constellation named(const std::string& name);

    /// Takes 2, 4, ... 256 different points, as they are. Throws std::invalid_argument.
    explicit constellation(std::vector<sample> points);

    [[nodiscard]] int bits_per_symbol() const { return d_bits; }
    [[nodiscard]] const std::vector<sample>& points() const { return d_points; }

    /// Reads count * bits_per_symbol bits, each the lowest of its byte.
    void map(const std::uint8_t* bits, sample* symbols, std::size_t count) const;

    /// Writes bits_per_symbol LLRs, positive for a 1, for each received = gain * point + noise.
    /// gains may be null for ones. noise_variance is the noise's mean squared magnitude. A symbol
    /// or gain that is not finite is an erasure.
    void demap(const sample* received, const sample* gains, std::size_t count, float noise_variance,
               float* llrs) const;

    /// The noise variance under which these symbols are most likely, apart from impulses and from
    /// stretches without the signal.
    [[nodiscard]] float estimate_noise(const sample* received, const sample* gains,
                                       std::size_t count) const;

    /// Says whether these symbols are too weak to hold the signal.
    [[nodiscard]] bool is_silent(const sample* received, const sample* gains,
                                 std::size_t count) const;

private:
    [[nodiscard]] float likeliest_noise(const sample* received, const sample* gains,
                                        std::size_t count) const;

    std::vector<sample> d_points;
    int d_bits = 0;
    float d_mean_energy = 0;
    float d_peak = 0;
    /// For a square QAM, the amplitudes of an axis by its own bits. Else empty.
    std::vector<sample> d_axis;
};

} // namespace gr::nupga
