// Highway includes this once for each target.
#if defined(NUPGA_TRANSPOSE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_TRANSPOSE_INL_H
#undef NUPGA_TRANSPOSE_INL_H
#else
#define NUPGA_TRANSPOSE_INL_H
#endif

#include "simd/vectors-inl.h"

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using byte_tag = hn::ScalableTag<std::int8_t>;
constexpr std::size_t byte_lanes = hn::MaxLanes(byte_tag());

/// Bytes in the 128-bit blocks of which every vector is made.
constexpr std::size_t block = 16;

/// Loads a vector from blocks that lie stride bytes apart.
template <class D>
HWY_INLINE hn::Vec<D> load_blocks(D d, const std::int8_t* from, std::size_t stride) {
    if constexpr (hn::MaxLanes(D()) == block) {
        return hn::LoadU(d, from);
    } else {
        const hn::Half<D> half;
        const std::int8_t* upper = from + hn::MaxLanes(half) / block * stride;
        return hn::Combine(d, load_blocks(half, upper, stride), load_blocks(half, from, stride));
    }
}

template <class D>
HWY_INLINE void store_blocks(hn::Vec<D> bytes, D d, std::int8_t* to, std::size_t stride) {
    if constexpr (hn::MaxLanes(D()) == block) {
        hn::StoreU(bytes, d, to);
    } else {
        const hn::Half<D> half;
        std::int8_t* upper = to + hn::MaxLanes(half) / block * stride;
        store_blocks(hn::LowerHalf(half, bytes), half, to, stride);
        store_blocks(hn::UpperHalf(half, bytes), half, upper, stride);
    }
}

/// Interleaves the first half of four vectors with the second, twice.
HWY_INLINE void shuffle_twice(std::array<hn::Vec<byte_tag>, 4>& v) {
    const byte_tag d;
    times<2, true>([&](std::size_t) NUPGA_INLINE {
        const auto a = hn::InterleaveLower(d, v[0], v[2]);
        const auto b = hn::InterleaveUpper(d, v[0], v[2]);
        v[2] = hn::InterleaveLower(d, v[1], v[3]);
        v[3] = hn::InterleaveUpper(d, v[1], v[3]);
        v[0] = a;
        v[1] = b;
    });
}

/// Transposes the 16 by 16 bytes at each block of the vectors load(i), and calls store(i, vector).
/// That takes four perfect shuffles, done four vectors at a time to spare registers.
template <class Load, class Store>
HWY_INLINE void transpose(const Load& load, const Store& store) {
    std::array<hn::Vec<byte_tag>, block> halfway;
    std::array<hn::Vec<byte_tag>, 4> v;
    times<4, false>([&](std::size_t part) NUPGA_INLINE {
        times<4, true>([&](std::size_t i) NUPGA_INLINE { v[i] = load(part + 4 * i); });
        shuffle_twice(v);
        times<4, true>([&](std::size_t i) NUPGA_INLINE { halfway[4 * part + i] = v[i]; });
    });
    times<4, true>([&](std::size_t part) NUPGA_INLINE {
        times<4, true>([&](std::size_t i) NUPGA_INLINE { v[i] = halfway[part + 4 * i]; });
        shuffle_twice(v);
        times<4, true>([&](std::size_t i) NUPGA_INLINE { store(4 * part + i, v[i]); });
    });
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
