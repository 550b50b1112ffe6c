#include "channel/demapper.h"

#include "simd/targets.h"

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/demapper.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using float_tag = hn::ScalableTag<float>;
using floats = hn::Vec<float_tag>;
constexpr std::size_t float_lanes = hn::MaxLanes(float_tag());
constexpr std::size_t most_bits = 8;

HWY_INLINE floats all(float value) {
    return hn::Set(float_tag(), value);
}

/// ln(e^a + e^b), within 0.005: ln(1 + e^-x) is close to ln 2 (1 - x / 10.7)^8.
HWY_INLINE floats log_sum(floats a, floats b) {
    floats term = hn::Max(hn::Sub(all(1), hn::Mul(hn::Abs(hn::Sub(a, b)), all(1 / 10.7F))), all(0));
    term = hn::Mul(term, term);
    term = hn::Mul(term, term);
    return hn::Add(hn::Max(a, b), hn::Mul(hn::Mul(term, term), all(0.6931472F)));
}

HWY_INLINE floats log_sum_of(const floats* terms, std::size_t count) {
    floats sum = terms[0];
    for (std::size_t i = 1; i < count; ++i) {
        sum = log_sum(sum, terms[i]);
    }
    return sum;
}

/// A vector of symbols, turned back by their gains' phases, in units of the noise's magnitude.
struct symbols {
    floats real;
    floats imag;
    floats gain;
    /// 1 for a symbol, and 0 for an erasure or a lane past the end, whose other fields are 0.
    floats heard;
};

HWY_INLINE void load_parts(const std::complex<float>* from, std::size_t count, floats& real,
                           floats& imag) {
    std::array<std::complex<float>, float_lanes> padded;
    if (count < float_lanes) {
        padded.fill(NAN);
        std::copy_n(from, count, padded.begin());
        from = padded.data();
    }
    hn::LoadInterleaved2(float_tag(), reinterpret_cast<const float*>(from), real, imag);
}

HWY_INLINE symbols load_symbols(const demapping& task, std::size_t first, floats scale) {
    symbols in{};
    load_parts(task.received + first, task.count - first, in.real, in.imag);
    in.gain = all(1);
    if (task.gains != nullptr) {
        floats cos;
        floats sin;
        load_parts(task.gains + first, task.count - first, cos, sin);
        in.gain = hn::Sqrt(hn::Add(hn::Mul(cos, cos), hn::Mul(sin, sin)));
        const auto is_zero = hn::Eq(in.gain, all(0));
        cos = hn::IfThenElse(is_zero, all(1), hn::Div(cos, in.gain));
        sin = hn::IfThenZeroElse(is_zero, hn::Div(sin, in.gain));
        const floats real = hn::Add(hn::Mul(in.real, cos), hn::Mul(in.imag, sin));
        in.imag = hn::Sub(hn::Mul(in.imag, cos), hn::Mul(in.real, sin));
        in.real = real;
    }
    // Squares must stay finite. A comparison with NaN is false.
    const floats size = hn::Add(hn::Add(hn::Abs(in.real), hn::Abs(in.imag)), in.gain);
    const auto usable = hn::Lt(hn::Mul(size, scale), all(1e18F));
    return {hn::IfThenElseZero(usable, hn::Mul(in.real, scale)),
            hn::IfThenElseZero(usable, hn::Mul(in.imag, scale)),
            hn::IfThenElseZero(usable, hn::Mul(in.gain, scale)),
            hn::IfThenElseZero(usable, all(1))};
}

/// Writes each point's log-likelihood: minus its squared distance.
HWY_INLINE void rate_points(const demapping& task, const symbols& in, std::size_t axis,
                            floats* terms) {
    const floats along = task.per_axis && axis == 0 ? in.imag : in.real;
    for (std::size_t k = 0; k < task.points.size(); ++k) {
        const floats miss = hn::Sub(along, hn::Mul(in.gain, all(task.points[k].real())));
        terms[k] = hn::Neg(hn::Mul(miss, miss));
        if (!task.per_axis) {
            const floats across = hn::Sub(in.imag, hn::Mul(in.gain, all(task.points[k].imag())));
            terms[k] = hn::Sub(terms[k], hn::Mul(across, across));
        }
    }
}

void write_llrs(const demapping& task, float* llrs) {
    const floats scale = all(1 / std::sqrt(task.noise_variance));
    const std::size_t axes = task.per_axis ? 2 : 1;
    const std::size_t bits = axes * __builtin_ctzll(task.points.size());
    std::array<floats, max_points> terms;
    std::array<std::array<float, float_lanes>, most_bits> by_bit{};
    for (std::size_t first = 0; first < task.count; first += float_lanes) {
        const symbols in = load_symbols(task, first, scale);
        for (std::size_t axis = 0; axis < axes; ++axis) {
            rate_points(task, in, axis, terms.data());
            // Each bit splits the points in halves. Summing it out leaves half as many.
            for (std::size_t half = task.points.size() / 2, bit = axis; half > 0;
                 half /= 2, bit += axes) {
                const floats llr =
                    hn::Sub(log_sum_of(&terms[half], half), log_sum_of(terms.data(), half));
                hn::StoreU(llr, float_tag(), by_bit[bit].data());
                for (std::size_t k = 0; half > 1 && k < half; ++k) {
                    terms[k] = log_sum(terms[k], terms[half + k]);
                }
            }
        }
        const std::size_t present = std::min(float_lanes, task.count - first);
        for (std::size_t bit = 0; bit < bits; ++bit) {
#pragma GCC unroll 4
            for (std::size_t lane = 0; lane < present; ++lane) {
                llrs[(first + lane) * bits + bit] = by_bit[bit][lane];
            }
        }
    }
}

double sum_likelihoods(const demapping& task) {
    const floats scale = all(1 / std::sqrt(task.noise_variance));
    const floats log_density = all(-std::log(task.noise_variance));
    std::array<floats, max_points> terms;
    std::array<float, float_lanes> by_symbol{};
    double total = 0;
    for (std::size_t first = 0; first < task.count; first += float_lanes) {
        const symbols in = load_symbols(task, first, scale);
        floats sum = log_density;
        for (std::size_t axis = 0; axis < (task.per_axis ? 2 : 1); ++axis) {
            rate_points(task, in, axis, terms.data());
            sum = hn::Add(sum, log_sum_of(terms.data(), task.points.size()));
        }
        hn::StoreU(hn::Mul(sum, in.heard), float_tag(), by_symbol.data());
        for (const float value : by_symbol) {
            total += value;
        }
    }
    return total;
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(write_llrs);
HWY_EXPORT(sum_likelihoods);

void demap_symbols(const demapping& task, float* llrs) {
    HWY_DYNAMIC_DISPATCH(write_llrs)(task, llrs);
}

double log_likelihood(const demapping& task) {
    return HWY_DYNAMIC_DISPATCH(sum_likelihoods)(task);
}

} // namespace gr::nupga
#endif
