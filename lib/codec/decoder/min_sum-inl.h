// Highway includes this once for each target.
#if defined(NUPGA_MIN_SUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_MIN_SUM_INL_H
#undef NUPGA_MIN_SUM_INL_H
#else
#define NUPGA_MIN_SUM_INL_H
#endif

#include "simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class V>
HWY_INLINE V negate(V llr) {
    return hn::SaturatedSub(hn::Zero(hn::DFromV<V>()), llr);
}

/// The LLR of the sum of two bits: the smaller magnitude, with the product of the signs.
template <class V>
HWY_INLINE V f(V a, V b) {
    hold(a);
    hold(b);
    return hn::Max(hn::Min(a, b), negate(hn::Max(a, b)));
}

/// Takes yes where the sign of condition is set, and no elsewhere.
template <class V>
HWY_INLINE V by_sign(V condition, V yes, V no) {
#if HWY_TARGET == HWY_SSSE3
    // Highway 1.0 takes the sign for a whole mask here, which only a blend instruction does.
    condition = hn::BroadcastSignBit(condition);
#endif
    return hn::IfNegativeThenElse(condition, yes, no);
}

/// The LLR of the second bit, given the sum of both in the sign of decided.
template <class V>
HWY_INLINE V g(V a, V b, V decided) {
    hold(a);
    hold(b);
    return by_sign(decided, hn::SaturatedSub(b, a), hn::SaturatedAdd(b, a));
}

/// The same, given a mask of the lanes in which the sum is one.
template <class V>
HWY_INLINE V g(V a, V b, hn::Mask<hn::DFromV<V>> ones) {
    hold(a);
    hold(b);
    return hn::IfThenElse(ones, hn::SaturatedSub(b, a), hn::SaturatedAdd(b, a));
}

/// The LLR of a bit plus a known one, which is the sign of known.
template <class V>
HWY_INLINE V flipped(V llr, V known) {
    return by_sign(known, negate(llr), llr);
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
