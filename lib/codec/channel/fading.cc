#include <gnuradio/nupga/fading.h>

#include "refuse.h"

#include <algorithm>
#include <cmath>

namespace gr::nupga {
namespace {

/// Sets the gains' generator apart from that of the noise with the same seed.
constexpr std::uint64_t seed_mask = 0xFAD1'2600'5EED'0001;

const fading_options& checked(const fading_options& options) {
    if (options.block_symbols < 1) {
        refuse("block_symbols is ", options.block_symbols, ": use 1 or more");
    }
    if (!(options.k_factor >= 0)) {
        refuse("k_factor is ", options.k_factor,
               ": use a ratio, not dB: 0 for Rayleigh fading, more for Rice, inf for none");
    }
    if (!(options.dropouts >= 0 && options.dropouts <= 1)) {
        refuse("dropouts is ", options.dropouts, ": use a probability from 0 to 1");
    }
    return options;
}

} // namespace

block_fading::block_fading(const fading_options& options, std::uint64_t seed)
    : d_options(checked(options)),
      d_direct(static_cast<float>(std::sqrt(1 - 1 / (options.k_factor + 1)))),
      d_scattered(static_cast<float>(std::sqrt(0.5 / (options.k_factor + 1)))),
      // The squares of two normal values exceed t with the probability exp(-t / 2).
      d_dropout_power(static_cast<float>(-2 * std::log(options.dropouts))),
      d_noise(seed ^ seed_mask) {}

void block_fading::take(std::complex<float>* gains, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i, --d_left) {
        if (d_left == 0) {
            d_gain = draw();
            d_left = d_options.block_symbols;
        }
        gains[i] = d_gain;
    }
}

std::complex<float> block_fading::draw() {
    if (d_used == d_normals.size()) {
        d_normals.fill(0);
        d_noise.add(d_normals.data(), d_normals.data(), d_normals.size(), 1);
        d_used = 0;
    }
    const float* normal = &d_normals[d_used];
    d_used += 4;
    if (normal[2] * normal[2] + normal[3] * normal[3] >= d_dropout_power) {
        return 0;
    }
    return {d_direct + d_scattered * normal[0], d_scattered * normal[1]};
}

} // namespace gr::nupga
