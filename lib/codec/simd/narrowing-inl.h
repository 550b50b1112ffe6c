// Highway includes this once for each target.
#if defined(NUPGA_NARROWING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_NARROWING_INL_H
#undef NUPGA_NARROWING_INL_H
#else
#define NUPGA_NARROWING_INL_H
#endif

#include "simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using int32_vector = hn::Vec<hn::ScalableTag<std::int32_t>>;

/// The nearest integers, for floats below 2^31.
HWY_INLINE int32_vector round_small(hn::Vec<hn::ScalableTag<float>> values) {
#if HWY_TARGET == HWY_AVX3
    return {_mm512_cvtps_epi32(values.raw)};
#elif HWY_TARGET == HWY_AVX2
    return {_mm256_cvtps_epi32(values.raw)};
#else
    return hn::NearestInt(values);
#endif
}

/// Puts together a vector from part(first), part(first + 1) and so on, saturating their lanes.
template <class D, class Part>
HWY_INLINE hn::Vec<D> joined(D d, const Part& part, std::size_t first) {
    constexpr std::size_t part_lanes = hn::MaxLanes(hn::ScalableTag<std::int32_t>());
    if constexpr (hn::MaxLanes(D()) == part_lanes) {
        return hn::DemoteTo(d, part(first));
    } else {
        const hn::Half<D> half;
        const std::size_t upper = first + hn::MaxLanes(half) / part_lanes;
        return hn::Combine(d, joined(half, part, upper), joined(half, part, first));
    }
}

using int16_vector = hn::Vec<hn::ScalableTag<std::int16_t>>;

HWY_INLINE hn::Vec<hn::ScalableTag<std::int8_t>> narrowed_pair(int16_vector low,
                                                               int16_vector high) {
#if HWY_TARGET == HWY_AVX3
    return {_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7),
                                     _mm512_packs_epi16(low.raw, high.raw))};
#elif HWY_TARGET == HWY_AVX2
    return {
        _mm256_permute4x64_epi64(_mm256_packs_epi16(low.raw, high.raw), _MM_SHUFFLE(3, 1, 2, 0))};
#else
    const hn::ScalableTag<std::int8_t> d;
    const hn::Half<decltype(d)> half;
    return hn::Combine(d, hn::DemoteTo(half, high), hn::DemoteTo(half, low));
#endif
}

/// A whole vector of eight or sixteen-bit lanes from the 32-bit ones of part(0), part(1) and so on.
/// Highway 1.0 narrows one vector at a time, which on x86 takes twice the instructions.
template <class Value, class Part>
HWY_INLINE hn::Vec<hn::ScalableTag<Value>> narrowed(const Part& part) {
#if HWY_TARGET == HWY_AVX3
    const auto pair = [&](std::size_t i)
                          NUPGA_INLINE { return _mm512_packs_epi32(part(i).raw, part(i + 1).raw); };
    if constexpr (sizeof(Value) == 2) {
        return {_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), pair(0))};
    } else {
        return {_mm512_permutexvar_epi32(
            _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15),
            _mm512_packs_epi16(pair(0), pair(2)))};
    }
#elif HWY_TARGET == HWY_AVX2
    const auto pair = [&](std::size_t i)
                          NUPGA_INLINE { return _mm256_packs_epi32(part(i).raw, part(i + 1).raw); };
    if constexpr (sizeof(Value) == 2) {
        return {_mm256_permute4x64_epi64(pair(0), _MM_SHUFFLE(3, 1, 2, 0))};
    } else {
        return {_mm256_permutevar8x32_epi32(_mm256_packs_epi16(pair(0), pair(2)),
                                            _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7))};
    }
#else
    return joined(hn::ScalableTag<Value>(), part, 0);
#endif
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
