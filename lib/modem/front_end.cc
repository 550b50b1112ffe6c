#include "front_end.h"

#include "kernels.h"

#include <gnuradio/filter/firdes.h>

#include <cmath>

namespace gr::nupga::modem {
namespace {

/// Appends the samples, with 0 for what is no number or so large that sums could overflow.
void append_finite(const complex* samples, std::size_t count, std::vector<complex>& target) {
    target.insert(target.end(), samples, samples + count);
    float* parts = parts_of(target.data() + (target.size() - count));
    std::transform(parts, parts + 2 * count, parts,
                   [](float part) { return std::abs(part) < 1e35F ? part : 0; });
}

} // namespace

front_end::front_end(int decimation) : d_decimation(decimation) {
    if (decimation > 1) {
        // Flat, and free of aliases, up to a quarter of the new sample rate.
        const std::vector<float> taps =
            filter::firdes::low_pass(1, decimation, 0.5, 0.4, fft::window::WIN_BLACKMAN);
        for (const float tap : taps) {
            d_low_pass.insert(d_low_pass.end(), 2, tap);
        }
        d_low_pass.resize(2 * row_width(static_cast<int>(taps.size())));
        d_undecimated.resize(taps.size() / 2);
    }
}

void front_end::append(const complex* samples, std::size_t count) {
    if (d_decimation == 1) {
        append_finite(samples, count, d_samples);
        return;
    }
    append_finite(samples, count, d_undecimated);
    const std::size_t width = d_low_pass.size() / 2;
    if (d_undecimated.size() >= width) {
        const std::size_t made = (d_undecimated.size() - width) / d_decimation + 1;
        d_samples.resize(d_samples.size() + made);
        filter_at({d_low_pass.data(), 0, static_cast<int>(width)}, d_undecimated.data(), 0,
                  d_decimation, made, &d_samples[d_samples.size() - made]);
        d_undecimated.erase(d_undecimated.begin(), d_undecimated.begin() + made * d_decimation);
    }
}

void front_end::forget_before(double position) {
    const std::int64_t spent = std::min(static_cast<std::int64_t>(position), end()) - d_begin;
    if (2 * spent >= end() - d_begin) {
        d_samples.erase(d_samples.begin(), d_samples.begin() + spent);
        d_begin += spent;
    }
}

} // namespace gr::nupga::modem
