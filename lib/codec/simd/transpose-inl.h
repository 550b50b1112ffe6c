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

/// Values in the 128-bit blocks of which every vector is made.
template <class Value>
constexpr std::size_t per_block = 16 / sizeof(Value);

/// Loads a vector from blocks that lie stride values apart.
template <class D, class Value>
HWY_INLINE hn::Vec<D> load_blocks(D d, const Value* from, std::size_t stride) {
    if constexpr (hn::MaxLanes(D()) == per_block<Value>) {
        return hn::LoadU(d, from);
    } else {
        const hn::Half<D> half;
        const Value* upper = from + hn::MaxLanes(half) / per_block<Value> * stride;
        return hn::Combine(d, load_blocks(half, upper, stride), load_blocks(half, from, stride));
    }
}

template <class D, class Value>
HWY_INLINE void store_blocks(hn::Vec<D> values, D d, Value* to, std::size_t stride) {
    if constexpr (hn::MaxLanes(D()) == per_block<Value>) {
        hn::StoreU(values, d, to);
    } else {
        const hn::Half<D> half;
        Value* upper = to + hn::MaxLanes(half) / per_block<Value> * stride;
        store_blocks(hn::LowerHalf(half, values), half, to, stride);
        store_blocks(hn::UpperHalf(half, values), half, upper, stride);
    }
}

/// Interleaves the first half of the vectors with the second, Rounds times.
template <std::size_t Rounds, class V, std::size_t Count>
HWY_INLINE void shuffle_perfectly(std::array<V, Count>& v) {
    const hn::DFromV<V> d;
    times<Rounds, true>([&](std::size_t) NUPGA_INLINE {
        std::array<V, Count> next;
        times<Count / 2, true>([&](std::size_t i) NUPGA_INLINE {
            next[2 * i] = hn::InterleaveLower(d, v[i], v[Count / 2 + i]);
            next[2 * i + 1] = hn::InterleaveUpper(d, v[i], v[Count / 2 + i]);
        });
        times<Count, true>([&](std::size_t i) NUPGA_INLINE { v[i] = next[i]; });
    });
}

/// Transposes the square at each block of the vectors load(i), and calls store(i, vector).
template <class Value, class Load, class Store>
HWY_INLINE void transpose(const Load& load, const Store& store) {
    using vector = hn::Vec<hn::ScalableTag<Value>>;
    if constexpr (per_block<Value> == 8) {
        std::array<vector, 8> v;
        times<8, true>([&](std::size_t i) NUPGA_INLINE { v[i] = load(i); });
        shuffle_perfectly<3>(v);
        times<8, true>([&](std::size_t i) NUPGA_INLINE { store(i, v[i]); });
    } else {
        // Four perfect shuffles of sixteen vectors, done four vectors at a time to spare registers.
        std::array<vector, 16> halfway;
        std::array<vector, 4> v;
        times<4, false>([&](std::size_t part) NUPGA_INLINE {
            times<4, true>([&](std::size_t i) NUPGA_INLINE { v[i] = load(part + 4 * i); });
            shuffle_perfectly<2>(v);
            times<4, true>([&](std::size_t i) NUPGA_INLINE { halfway[4 * part + i] = v[i]; });
        });
        times<4, true>([&](std::size_t part) NUPGA_INLINE {
            times<4, true>([&](std::size_t i) NUPGA_INLINE { v[i] = halfway[part + 4 * i]; });
            shuffle_perfectly<2>(v);
            times<4, true>([&](std::size_t i) NUPGA_INLINE { store(4 * part + i, v[i]); });
        });
    }
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
