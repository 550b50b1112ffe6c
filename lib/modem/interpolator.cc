#include "interpolator.h"

#include "kernels.h"

namespace gr::nupga::modem {
namespace {

constexpr int width = 2 * (interpolator_reach - 1);
constexpr int phases = 128;
static_assert(width == row_width(width));

double windowed_sinc(double time) {
    const double angle = M_PI * time + 1e-9;
    const double window = std::cos(std::min(std::abs(angle) / width, M_PI / 2));
    return std::sin(angle) / angle * window * window;
}

double its_slope(double time) {
    return (windowed_sinc(time + 0.005) - windowed_sinc(time - 0.005)) / 0.01;
}

float_vector rows_of(double (*pulse)(double)) {
    float_vector taps;
    for (int phase = 0; phase <= phases; ++phase) {
        for (int tap = 1 - width / 2; tap <= width / 2; ++tap) {
            taps.insert(taps.end(), 2, pulse(static_cast<double>(phase) / phases - tap));
        }
    }
    return taps;
}

complex_vector filtered(const float_vector& taps, const complex_vector& signal, double first,
                        double step, int count) {
    complex_vector output(count);
    filter_at({taps.data(), phases, width}, signal.data(), first + 1 - width / 2.0, step, count,
              output.data());
    return output;
}

} // namespace

complex_vector interpolate(const complex_vector& signal, double first, double step, int count) {
    static const float_vector taps = rows_of(windowed_sinc);
    return filtered(taps, signal, first, step, count);
}

complex_vector differentiate(const complex_vector& signal, double first, double step, int count) {
    static const float_vector taps = rows_of(its_slope);
    return filtered(taps, signal, first, step, count);
}

} // namespace gr::nupga::modem
