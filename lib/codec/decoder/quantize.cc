#include "decoder/quantize.h"

#include "simd/targets.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/quantize.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "decoder/min_sum-inl.h"
#include "simd/narrowing-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

using float_tag = hn::ScalableTag<float>;
constexpr std::size_t float_lanes = hn::MaxLanes(float_tag());
constexpr std::size_t group = 64;

/// Calls visit(values, index) for each group of values, the last one padded with zeros.
template <class Llr, class Visit>
HWY_INLINE void for_each_group(const Llr* values, std::size_t count, const Visit& visit) {
    std::size_t index = 0;
    for (; index + group <= count; index += group) {
        visit(values + index, index);
    }
    if (index == count) {
        return;
    }
    std::array<Llr, group> tail{};
    std::copy(values + index, values + count, tail.begin());
    visit(tail.data(), index);
}

/// Calls visit(values, index) for each stretch of values that makes one vector of Value.
template <class Value, class Llr, class Visit>
HWY_INLINE void for_each_vector(const Llr* values, std::size_t count, const Visit& visit) {
    constexpr std::size_t lanes = hn::MaxLanes(hn::ScalableTag<Value>());
    for_each_group(values, count, [&](const Llr* part, std::size_t index) NUPGA_INLINE {
        times<group / lanes, lanes >= 16>(
            [&](std::size_t i) NUPGA_INLINE { visit(part + i * lanes, index + i * lanes); });
    });
}

template <class D>
HWY_INLINE float fold(D /*d*/, hn::Vec<D> sums) {
    if constexpr (hn::MaxLanes(D()) == 1) {
        return hn::GetLane(sums);
    } else {
        const hn::Half<D> half;
        return fold(half, hn::Add(hn::LowerHalf(half, sums), hn::UpperHalf(half, sums)));
    }
}

float sum_squares(const float* values, std::size_t count) {
    const float_tag df;
    std::array<hn::Vec<float_tag>, group / float_lanes> sums;
    times<group / float_lanes, true>([&](std::size_t i) NUPGA_INLINE { sums[i] = hn::Zero(df); });
    for_each_group(values, count, [&](const float* part, std::size_t) NUPGA_INLINE {
        times<group / float_lanes, true>([&](std::size_t i) NUPGA_INLINE {
            const auto value = hn::LoadU(df, part + i * float_lanes);
            sums[i] = hn::Add(sums[i], hn::Mul(value, value));
        });
    });

    // Folding the group in half again and again is the same sum at any vector width.
    times<group / float_lanes - 1, true>([&](std::size_t step) NUPGA_INLINE {
        const std::size_t last = sums.size() - 1 - step;
        const std::size_t half = std::size_t{1} << (63 - __builtin_clzll(last));
        sums[last - half] = hn::Add(sums[last - half], sums[last]);
    });
    return fold(df, sums[0]);
}

/// The longest frame's sum is at most 2^30.
float sum_squares(const std::int8_t* values, std::size_t count) {
    const hn::ScalableTag<std::int16_t> d16;
    const hn::ScalableTag<std::int32_t> d32;
    auto sum = hn::Zero(d32);
    auto other_sum = hn::Zero(d32);
    for_each_vector<std::int16_t>(
        values, count, [&](const std::int8_t* part, std::size_t) NUPGA_INLINE {
            const auto value =
                hn::PromoteTo(d16, hn::LoadU(hn::Rebind<std::int8_t, decltype(d16)>(), part));
            sum = hn::ReorderWidenMulAccumulate(d32, value, value, sum, other_sum);
        });
    return static_cast<float>(hn::GetLane(hn::SumOfLanes(d32, hn::Add(sum, other_sum))));
}

/// One vector of values * scale, rounded and saturated.
template <class Value>
HWY_INLINE auto rounded(const float* values, float scale) {
    // The trifle more rounds the ties of whole numbers away from zero, as is done for bytes.
    const auto factor = hn::Set(float_tag(), scale * (1 + 0x1p-20F));
    return narrowed<Value>([=](std::size_t i) NUPGA_INLINE {
        return round_small(hn::Mul(hn::LoadU(float_tag(), values + i * float_lanes), factor));
    });
}

template <class Value>
HWY_INLINE auto rounded(const std::int8_t* values, float scale) {
    const hn::ScalableTag<std::int16_t> d;
    const auto factor = hn::Set(d, static_cast<std::int16_t>(-256 * scale));
    const auto part = [=](std::size_t i) NUPGA_INLINE {
        const auto bytes =
            hn::LoadU(hn::Rebind<std::int8_t, decltype(d)>(), values + i * hn::Lanes(d));
        const auto wide = hn::Mul(hn::PromoteTo(d, bytes), hn::Set(d, -128));
        // Ties are rounded up, so negative numbers are first made a trifle smaller.
        return hn::MulFixedPoint15(hn::Add(wide, hn::BroadcastSignBit(wide)), factor);
    };
    if constexpr (sizeof(Value) == 2) {
        return part(0);
    } else {
        return narrowed_pair(part(0), part(1));
    }
}

template <class Llr, class Value>
weak_and_middling<std::size_t> round_and_count(const Llr* values, std::size_t count, float scale,
                                               weak_and_middling<int> limits,
                                               Value* HWY_RESTRICT out) {
    const hn::ScalableTag<Value> d;
    const auto count_above = [d](auto some, int limit) NUPGA_INLINE {
        // With wrapping, the sum takes the values within the limit to the very bottom of the range.
        constexpr int bottom = -(1 << (8 * sizeof(Value) - 1));
        return hn::CountTrue(d,
                             hn::Gt(hn::Add(some, hn::Set(d, static_cast<Value>(bottom + limit))),
                                    hn::Set(d, static_cast<Value>(bottom + 2 * limit))));
    };
    weak_and_middling<std::size_t> above{0, 0};
    for_each_vector<Value>(values, count, [&](const Llr* part, std::size_t index) NUPGA_INLINE {
        // The next frame of a batch follows this one, and this loop has loads to spare.
        for (std::size_t i = 0; i < hn::Lanes(d); i += 64 / sizeof(Llr)) {
            __builtin_prefetch(part + count + i);
        }
        const auto some = rounded<Value>(part, scale);
        hn::StoreU(some, d, out + index);
        above.weak += count_above(some, limits.weak);
        above.middling += count_above(some, limits.middling);
    });
    return above;
}

void round_clipped(const float* values, std::size_t count, float scale, float ceiling,
                   std::int16_t* out) {
    const float_tag df;
    for_each_vector<std::int16_t>(
        values, count, [&](const float* part, std::size_t index) NUPGA_INLINE {
            const auto some = narrowed<std::int16_t>([&](std::size_t i) NUPGA_INLINE {
                const auto value =
                    hn::Mul(hn::LoadU(df, part + i * float_lanes), hn::Set(df, scale));
                const auto clipped =
                    hn::Min(hn::Max(value, hn::Set(df, -ceiling)), hn::Set(df, ceiling));
                return round_small(hn::IfThenElseZero(hn::Eq(value, value), clipped));
            });
            hn::StoreU(some, hn::ScalableTag<std::int16_t>(), out + index);
        });
}

template <class Value>
void negate_marked(Value* values, std::size_t count, const word* mask) {
    const hn::ScalableTag<Value> d;
    for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
        const auto some = hn::LoadU(d, values + i);
        const auto marked =
            hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(mask) + i / 8);
        hn::StoreU(hn::IfThenElse(marked, negate(some), some), d, values + i);
    }
}

void widen_to_floats(const std::int8_t* values, std::size_t count, float* out) {
    for_each_vector<float>(
        values, count, [&](const std::int8_t* part, std::size_t index) NUPGA_INLINE {
            const auto bytes = hn::LoadU(hn::Rebind<std::int8_t, float_tag>(), part);
            const auto whole = hn::PromoteTo(hn::RebindToSigned<float_tag>(), bytes);
            hn::StoreU(hn::ConvertTo(float_tag(), whole), float_tag(), out + index);
        });
}

/// Stores each octave less one, so that the infinite one fits a byte.
void note_octaves(const float* values, std::size_t count, std::int8_t* octaves) {
    const hn::RebindToSigned<float_tag> d;
    for_each_vector<std::int8_t>(
        values, count, [&](const float* part, std::size_t index) NUPGA_INLINE {
            const auto some = narrowed<std::int8_t>([&](std::size_t i) NUPGA_INLINE {
                const auto magnitude = hn::Abs(hn::LoadU(float_tag(), part + i * float_lanes));
                const auto heard = hn::RebindMask(d, hn::Gt(magnitude, hn::Zero(float_tag())));
                const auto exponent =
                    hn::Max(hn::ShiftRight<23>(hn::BitCast(d, magnitude)), hn::Set(d, 1));
                return hn::Sub(hn::IfThenElseZero(heard, exponent), hn::Set(d, 128));
            });
            hn::StoreU(some, hn::ScalableTag<std::int8_t>(), octaves + index);
        });
}

std::size_t count_octaves(const std::int8_t* octaves, std::size_t count, int octave) {
    const hn::ScalableTag<std::int8_t> d;
    const auto below = hn::Set(d, static_cast<std::int8_t>(octave - 2));
    std::size_t found = 0;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
        found += hn::CountTrue(d, hn::Gt(hn::LoadU(d, octaves + i), below));
    }
    return found;
}

template <class Llr, class Value>
constexpr even_passes<Llr, Value> even_passes_for() {
    return {sum_squares, round_and_count<Llr, Value>, negate_marked<Value>};
}

const frame_passes& passes_of_target() {
    static constexpr frame_passes passes{
        {even_passes_for<float, std::int8_t>(), even_passes_for<float, std::int16_t>(),
         even_passes_for<std::int8_t, std::int8_t>(), even_passes_for<std::int8_t, std::int16_t>()},
        widen_to_floats,
        note_octaves,
        count_octaves,
        round_clipped};
    return passes;
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(passes_of_target);

const frame_passes& fastest_frame_passes() {
    return HWY_DYNAMIC_DISPATCH(passes_of_target)();
}

} // namespace gr::nupga
#endif
