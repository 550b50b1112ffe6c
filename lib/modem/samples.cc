#include "samples.h"

#include <gnuradio/blocks/rotator.h>

namespace gr::nupga::modem {

void rotate(complex* values, std::size_t count, double radians) {
    if (radians != 0) {
        blocks::rotator rotator;
        rotator.set_phase_incr(phasor(radians));
        rotator.rotateN(values, values, static_cast<int>(count));
    }
}

complex correlate(const complex* values, const complex* pattern, int count) {
    complex sum;
    volk_32fc_x2_conjugate_dot_prod_32fc_u(&sum, values, pattern, count);
    return sum;
}

std::vector<float> running_median(const std::vector<float>& values, int width) {
    const auto count = static_cast<int>(values.size());
    std::vector<float> medians(count);
    std::vector<float> near(std::min(width, count));
    for (int index = 0; index < count; ++index) {
        const int first = std::clamp(index - width / 2, 0, count - static_cast<int>(near.size()));
        std::copy_n(&values[first], near.size(), near.begin());
        medians[index] = median_of(near);
    }
    return medians;
}

} // namespace gr::nupga::modem
