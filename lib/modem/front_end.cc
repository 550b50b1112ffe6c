#include "front_end.h"

#include <gnuradio/filter/firdes.h>
#include <volk/volk.h>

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
        d_low_pass = filter::firdes::low_pass(1, decimation, 0.5, 0.4, fft::window::WIN_BLACKMAN);
        d_undecimated.resize(d_low_pass.size() / 2);
    }
}

void front_end::append(const complex* samples, std::size_t count) {
    if (d_decimation == 1) {
        append_finite(samples, count, d_samples);
        return;
    }
    append_finite(samples, count, d_undecimated);
    std::size_t used = 0;
    for (; used + d_low_pass.size() <= d_undecimated.size(); used += d_decimation) {
        volk_32fc_32f_dot_prod_32fc_u(&d_samples.emplace_back(), &d_undecimated[used],
                                      d_low_pass.data(), d_low_pass.size());
    }
    d_undecimated.erase(d_undecimated.begin(), d_undecimated.begin() + used);
}

void front_end::forget_before(double position) {
    const std::int64_t spent = std::min(static_cast<std::int64_t>(position), end()) - d_begin;
    if (2 * spent >= end() - d_begin) {
        d_samples.erase(d_samples.begin(), d_samples.begin() + spent);
        d_begin += spent;
    }
}

} // namespace gr::nupga::modem
