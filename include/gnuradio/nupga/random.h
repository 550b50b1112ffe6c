#pragma once

#include <gnuradio/nupga/api.h>

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::nupga {

namespace detail {
/// Sixteen xoshiro128++ generators side by side, word by word.
using generator_state = std::array<std::uint32_t, 64>;
} // namespace detail

/// Gaussian noise, true out to 6.5 sigma. A seed gives the same samples on every CPU, however the
/// calls cut the stream. For one thread at a time.
class NUPGA_API gaussian_noise {
public:
    explicit gaussian_noise(std::uint64_t seed);

    /// out = in + sigma * noise, where out may be in.
    void add(const float* in, float* out, std::size_t count, float sigma);

    /// BPSK, this noise and the demodulator in one pass: llrs = scale * gain * (gain * symbol +
    /// sigma * noise), where the symbol is +1 for an odd byte and else -1. Null gains are ones.
    void send_bpsk(const std::uint8_t* bits, const float* gains, float* llrs, std::size_t count,
                   float sigma, float scale);

private:
    /// Calls use(done, samples, step) for runs of new samples, count in all.
    template <class Use>
    void draw(std::size_t count, Use use);

    detail::generator_state d_state;
    std::array<float, 1024> d_samples{};
    std::size_t d_used = d_samples.size();
};

/// Uniform random bits, one per byte, with the same promises as gaussian_noise and independent of
/// the noise of the same seed.
class NUPGA_API random_bits {
public:
    explicit random_bits(std::uint64_t seed);

    void take(std::uint8_t* bits, std::size_t count);

private:
    detail::generator_state d_state;
    std::array<std::uint8_t, 4096> d_bits{};
    std::size_t d_used = d_bits.size();
};

} // namespace gr::nupga
