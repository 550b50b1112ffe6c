#include "spectrum.h"

#include <gnuradio/fft/window.h>
#include <volk/volk.h>

namespace gr::nupga::modem {
namespace {

/// VOLK's kernel for this leaves the calling thread with subnormal numbers switched off.
void weigh(const complex* values, const float* weights, int count, complex* output) {
    for (int index = 0; index < count; ++index) {
        output[index] = values[index] * weights[index];
    }
}

} // namespace

power_spectrum periodogram::measure(const complex* samples, int count) {
    const int length = std::min(count, d_size);
    if (static_cast<int>(d_window.size()) != length) {
        const std::vector<float> window = fft::window::hann(length);
        d_window.assign(window.begin(), window.end());
    }
    const int segments = 1 + (2 * (count - length) + length - 1) / length;
    const float scale = 1 / (0.375F * static_cast<float>(length * segments));
    float_vector powers(d_size);
    double energy = 0;
    double squares = 1e-60;
    std::fill(d_forward.get_inbuf() + length, d_forward.get_inbuf() + d_size, 0);
    for (std::int64_t segment = 0; segment < segments; ++segment) {
        const std::int64_t first = segment * (count - length) / std::max(1, segments - 1);
        weigh(samples + first, d_window.data(), length, d_forward.get_inbuf());
        d_forward.execute();
        volk_32fc_magnitude_squared_32f(d_segment.data(), d_forward.get_outbuf(), d_size);
        for (int bin = 0; bin < d_size; ++bin) {
            powers[bin] += scale * d_segment[bin];
        }
        float sum = 0;
        volk_32f_accumulator_s32f(&sum, d_segment.data(), d_size);
        energy += sum;
        squares += double{sum} * sum;
    }
    const double evenness = energy * energy / (squares * segments);
    return {std::move(powers), std::max(1.0, (1.8 * count / length - 0.8) * evenness)};
}

const complex* spectral_filter::around(const complex_vector& input, int first,
                                       const float_vector& response) {
    const int begin = std::clamp(-first, 0, d_size);
    const int end = std::clamp(static_cast<int>(input.size()) - first, begin, d_size);
    complex* block = d_forward.get_inbuf();
    std::fill(block, block + begin, 0);
    std::fill(block + end, block + d_size, 0);
    const float scale = 1 / static_cast<float>(d_size);
    for (int index = begin; index < end; ++index) {
        block[index] = scale * input[first + index];
    }
    d_forward.execute();
    weigh(d_forward.get_outbuf(), response.data(), d_size, d_inverse.get_inbuf());
    d_inverse.execute();
    return d_inverse.get_outbuf();
}

complex_vector spectral_filter::all_of(const complex_vector& input, const float_vector& response) {
    const auto count = static_cast<int>(input.size());
    complex_vector output(count);
    for (int first = 0; first < count; first += d_size / 2) {
        std::copy_n(around(input, first - d_size / 4, response) + d_size / 4,
                    std::min(d_size / 2, count - first), &output[first]);
    }
    return output;
}

} // namespace gr::nupga::modem
