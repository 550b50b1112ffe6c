#pragma once

// What all stages of the modem share. A position counts samples, and need not be whole.

#include <volk/volk_alloc.hh>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <vector>

namespace gr::nupga::modem {

using complex = std::complex<float>;
/// Aligned, since VOLK picks its kernel, and so its rounding, by the alignment.
using complex_vector = volk::vector<complex>;
using float_vector = volk::vector<float>;

constexpr double two_pi = 6.283185307179586;

/// Floats are faster, and exact enough once the whole turns are taken off.
inline complex phasor(double radians) {
    const auto turns = static_cast<double>(static_cast<std::int64_t>(radians / two_pi));
    return std::polar(1.0F, static_cast<float>(radians - turns * two_pi));
}

/// The product, without the check for infinities that keeps the compiler from using vectors.
inline complex times(complex one, complex other) {
    return {one.real() * other.real() - one.imag() * other.imag(),
            one.real() * other.imag() + one.imag() * other.real()};
}

/// The real and imaginary parts, in turn.
inline float* parts_of(complex* values) {
    return reinterpret_cast<float*>(values);
}

inline const float* parts_of(const complex* values) {
    return reinterpret_cast<const float*>(values);
}

/// Turns each value on by `radians` more than the one before.
void rotate(complex* values, std::size_t count, double radians);

/// The sum of the values times the conjugates of the pattern's.
complex correlate(const complex* values, const complex* pattern, int count);

template <typename Values>
double mean_power(const Values& values) {
    double energy = 0;
    for (const complex& value : values) {
        energy += std::norm(value);
    }
    return values.empty() ? 0 : energy / static_cast<double>(values.size());
}

/// Reorders the values, of which there must be some.
template <typename Values>
float median_of(Values& values) {
    const auto middle = values.begin() + values.size() / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

/// The median of the `width` values that are nearest to each. It keeps a step, and drops a spike.
std::vector<float> running_median(const std::vector<float>& values, int width);

/// Where to clip the parts of symbols of amplitude 1, in noise of this variance.
inline float impulse_limit(double noise) {
    return static_cast<float>(3 * std::sqrt(1 + noise));
}

/// Where a parabola through three evenly spaced values peaks, in steps from the middle one.
inline double peak_between(double before, double middle, double after) {
    const double curvature = 2 * middle - before - after;
    return curvature > 0 ? std::clamp((after - before) / (2 * curvature), -1.0, 1.0) : 0;
}

} // namespace gr::nupga::modem
