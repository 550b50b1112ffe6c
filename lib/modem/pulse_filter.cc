#include "pulse_filter.h"

#include "../codec/refuse.h"
#include "kernels.h"

#include <gnuradio/filter/firdes.h>

#include <cmath>
#include <numeric>

namespace gr::nupga::modem {
namespace {

// Rounding a position to this grid leaves an error 59 dB below the signal.
constexpr double phases_per_symbol = 512;

} // namespace

const burst_shape& checked(const burst_shape& shape) {
    if (!(shape.samples_per_symbol >= 2 && shape.samples_per_symbol <= 10'000)) {
        refuse("samples_per_symbol is ", shape.samples_per_symbol, ": use 2 to 10000");
    }
    if (!(shape.roll_off >= 0.1 && shape.roll_off <= 1)) {
        refuse("roll_off is ", shape.roll_off, ": use 0.1 to 1");
    }
    return shape;
}

int pulse_reach(double roll_off) {
    return std::max(6, static_cast<int>(std::lround(2 / roll_off)));
}

pulse_filter::pulse_filter(double samples_per_symbol, double roll_off)
    : d_phases(static_cast<int>(std::ceil(phases_per_symbol / samples_per_symbol))),
      d_reach(static_cast<int>(std::ceil(pulse_reach(roll_off) * samples_per_symbol))),
      d_width(row_width(2 * d_reach)), d_taps((d_phases + 1) * 2 * d_width) {
    const std::vector<float> pulse = filter::firdes::root_raised_cosine(
        d_phases, d_phases * samples_per_symbol, 1, roll_off, 2 * d_reach * d_phases + 1);
    for (int phase = 0; phase <= d_phases; ++phase) {
        for (int tap = 0; tap < 2 * d_reach; ++tap) {
            std::fill_n(&d_taps[2 * (phase * d_width + tap)], 2,
                        pulse[(tap + 1) * d_phases - phase]);
        }
    }
}

float pulse_filter::peak_gain() const {
    float peak = 0;
    for (auto row = d_taps.begin(); row != d_taps.end(); row += 2 * d_width) {
        peak = std::max(peak,
                        std::accumulate(row, row + 2 * d_width, 0.0F,
                                        [](float sum, float tap) { return sum + std::abs(tap); }));
    }
    return peak / 2;
}

void pulse_filter::read(const complex* input, double first, double step, std::size_t count,
                        complex* output) const {
    filter_at({d_taps.data(), d_phases, d_width}, input, first + 1 - d_reach, step, count, output);
}

} // namespace gr::nupga::modem
