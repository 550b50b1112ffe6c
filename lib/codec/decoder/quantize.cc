#include "decoder/quantize.h"

#include "simd/targets.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/quantize.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using float_tag = hn::ScalableTag<float>;
constexpr std::size_t float_lanes = hn::MaxLanes(float_tag());
constexpr std::size_t group = 32;

/// Calls visit(values, index) for each group of values, the last one padded with zeros.
template <class Visit>
HWY_INLINE void for_each_group(const float* values, std::size_t count, const Visit& visit) {
    std::size_t index = 0;
#pragma GCC unroll 2
    for (; index + group <= count; index += group) {
        visit(values + index, index);
    }
    if (index == count) {
        return;
    }
    std::array<float, group> tail{};
    std::copy(values + index, values + count, tail.begin());
    visit(tail.data(), index);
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

using group_tag = hn::CappedTag<std::int8_t, group>;

/// Puts together a vector from part(first), part(first + 1) and so on, float_lanes lanes each.
template <class D, class Part>
HWY_INLINE hn::Vec<D> joined(D d, const Part& part, std::size_t first) {
    if constexpr (hn::MaxLanes(D()) == float_lanes) {
        return part(first);
    } else {
        const hn::Half<D> half;
        const std::size_t upper = first + hn::MaxLanes(half) / float_lanes;
        return hn::Combine(d, joined(half, part, upper), joined(half, part, first));
    }
}

/// Rounds and saturates as many scaled values as a vector of group_tag holds.
HWY_INLINE hn::Vec<group_tag> round_to_bytes(const float* values, float scale) {
    const auto scaled = [=](std::size_t i) NUPGA_INLINE {
        return hn::Mul(hn::LoadU(float_tag(), values + i * float_lanes),
                       hn::Set(float_tag(), scale));
    };
#if HWY_TARGET == HWY_AVX2
    // Highway 1.0 narrows one vector at a time, which takes twice the instructions.
    const auto pair = [=](std::size_t i) NUPGA_INLINE {
        return _mm256_packs_epi32(_mm256_cvtps_epi32(scaled(i).raw),
                                  _mm256_cvtps_epi32(scaled(i + 1).raw));
    };
    return {_mm256_permutevar8x32_epi32(_mm256_packs_epi16(pair(0), pair(2)),
                                        _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7))};
#else
    const hn::Rebind<std::int8_t, float_tag> narrow;
    const auto part = [=](std::size_t i)
                          NUPGA_INLINE { return hn::DemoteTo(narrow, hn::NearestInt(scaled(i))); };
    return joined(group_tag(), part, 0);
#endif
}

std::size_t round_in_groups(const float* values, std::size_t count, float scale, int weak,
                            std::int8_t* out) {
    const group_tag d8;
    // With wrapping, this takes the weak values to the very bottom of the range.
    const auto offset = hn::Set(d8, static_cast<std::int8_t>(weak - 128));
    const auto last_weak = hn::Set(d8, static_cast<std::int8_t>(2 * weak - 128));
    std::size_t strong = 0;
    for_each_group(values, count, [&](const float* part, std::size_t index) NUPGA_INLINE {
        for (std::size_t i = 0; i < group; i += hn::Lanes(d8)) {
            const auto bytes = round_to_bytes(part + i, scale);
            hn::StoreU(bytes, d8, out + index + i);
            strong += hn::CountTrue(d8, hn::Gt(hn::Add(bytes, offset), last_weak));
        }
    });
    return strong;
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(sum_squares);
HWY_EXPORT(round_in_groups);

float energy_of(const float* values, std::size_t count) {
    return HWY_DYNAMIC_DISPATCH(sum_squares)(values, count);
}

std::size_t quantize(const float* values, std::size_t count, float scale, int weak,
                     std::int8_t* out) {
    return HWY_DYNAMIC_DISPATCH(round_in_groups)(values, count, scale, weak, out);
}

} // namespace gr::nupga
#endif
