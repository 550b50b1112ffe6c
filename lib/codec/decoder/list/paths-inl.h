// Highway includes this once for each target.
#if defined(NUPGA_PATHS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_PATHS_INL_H
#undef NUPGA_PATHS_INL_H
#else
#define NUPGA_PATHS_INL_H
#endif

#include "simd/vectors-inl.h"

#include <algorithm>
#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Longer lists than this choose and move their paths with scalar code.
constexpr std::size_t longest_short_list = 32;

/// A lane of a vector in memory.
using aliased_lane __attribute__((may_alias)) = std::int16_t;

struct minimum {
    template <class V>
    HWY_INLINE V operator()(V a, V b) const {
        return hn::Min(a, b);
    }
};

struct maximum {
    template <class V>
    HWY_INLINE V operator()(V a, V b) const {
        return hn::Max(a, b);
    }
};

struct sum {
    template <class V>
    HWY_INLINE V operator()(V a, V b) const {
        return hn::SaturatedAdd(a, b);
    }
};

/// The layout of a list of L paths in vectors of sixteen-bit lanes.
///
/// In a short list a frame owns a group of up to eight adjacent lanes, so that shuffles never cross
/// a 128-bit block, and wider vectors hold more frames. A long list has the vectors to itself.
template <std::size_t L>
struct paths {
    using tag = hn::ScalableTag<std::int16_t>;
    using vector = hn::Vec<tag>;

    static constexpr std::size_t lanes = hn::MaxLanes(tag());
    static constexpr bool is_short = L <= longest_short_list;
    static constexpr std::size_t group = is_short ? std::min<std::size_t>(L, 8) : lanes;
    static constexpr std::size_t frames = lanes / group;
    static constexpr std::size_t vectors = L / group;

    /// One value for each path of each frame.
    class row {
    public:
        row() = default;
        ~row() = default;

        // The implicit copy goes in sixteen-byte pieces, which stalls the next load of a vector.
        HWY_INLINE row(const row& other) { *this = other; }
        HWY_INLINE row& operator=(const row& other) // NOLINT(bugprone-unhandled-self-assignment)
        {
            for_vectors([&](std::size_t v) NUPGA_INLINE { d_vectors[v] = other[v]; });
            return *this;
        }

        HWY_INLINE vector& operator[](std::size_t v) { return d_vectors[v]; }
        HWY_INLINE const vector& operator[](std::size_t v) const { return d_vectors[v]; }

    private:
        std::array<vector, vectors> d_vectors;
    };

    template <class Body>
    static HWY_INLINE void for_vectors(const Body& body) {
        times<vectors, vectors <= 4>(body);
    }

    /// Visits the positions of a small node.
    template <std::size_t Count, class Body>
    static HWY_INLINE void for_positions(const Body& body) {
        times<Count, is_short && Count * vectors <= 8>(body);
    }

    /// Applies an operation to the corresponding vectors of some rows.
    template <class Operation, class... Rows>
    static HWY_INLINE row each(const Operation& operation, const Rows&... rows) {
        row result;
        for_vectors([&](std::size_t v) NUPGA_INLINE { result[v] = operation(rows[v]...); });
        return result;
    }

    static HWY_INLINE vector all(int value) {
        return hn::Set(tag(), static_cast<std::int16_t>(value));
    }

    static HWY_INLINE row filled(vector values) {
        return each([values]() NUPGA_INLINE { return values; });
    }

    /// Each lane's index in its block.
    static HWY_INLINE vector lane() {
        alignas(16) static constexpr std::array<std::int16_t, 8> indices{0, 1, 2, 3, 4, 5, 6, 7};
        return hn::LoadDup128(tag(), indices.data());
    }

    /// Each path's number in its frame's list.
    static HWY_INLINE row numbers() {
        const vector member = is_short ? hn::And(lane(), all(group - 1)) : hn::Iota(tag(), 0);
        row result;
        for_vectors([&](std::size_t v)
                        NUPGA_INLINE { result[v] = hn::Or(member, all(v * group)); });
        return result;
    }

    /// The byte shuffle that fetches the given lanes.
    static HWY_INLINE vector byte_pairs(vector indices) {
        return hn::Add(hn::Mul(indices, all(0x202)), all(0x100));
    }

    /// The byte shuffle that fetches the given members of each lane's own group.
    static HWY_INLINE vector in_group(vector members) {
        return byte_pairs(group == 8 ? members
                                     : hn::Or(hn::AndNot(all(group - 1), lane()), members));
    }

    /// Gives each lane the value of the lane whose index differs in the bits of Distance.
    template <std::size_t Distance>
    static HWY_INLINE vector partners(vector values) {
        if constexpr (Distance == 0) {
            return values;
        } else {
            return hn::TableLookupBytes(values, byte_pairs(hn::Xor(lane(), all(Distance))));
        }
    }

    /// Gives all paths one element of an array that is the same for them all. A frame's element i
    /// is in vector i / group, in member i % group of its lanes.
    static HWY_INLINE row broadcast(const vector* array, std::size_t index) {
        if constexpr (is_short) {
            const vector packed = array[index / group];
            return filled(L == 1 ? packed
                                 : hn::TableLookupBytes(packed, in_group(all(index % group))));
        } else {
            return filled(all(reinterpret_cast<const aliased_lane*>(array)[index]));
        }
    }

    /// Combines a row's vectors into one.
    template <class Operation>
    static HWY_INLINE vector fold(const Operation& operation, const row& values) {
        vector result = values[0];
        times<vectors - 1, vectors <= 4>(
            [&](std::size_t v) NUPGA_INLINE { result = operation(result, values[v + 1]); });
        return result;
    }

    /// Each frame's least value, in all of its lanes.
    static HWY_INLINE vector least(const row& values) { return reduce(minimum(), values); }
    static HWY_INLINE vector greatest(const row& values) { return reduce(maximum(), values); }

private:
    template <class Operation>
    static HWY_INLINE vector reduce(const Operation& operation, const row& values) {
        vector result = fold(operation, values);
        if constexpr (group > 16) {
            result = operation(result, hn::ReverseBlocks(tag(), result));
        }
        if constexpr (group > 8) {
            result = operation(result, hn::SwapAdjacentBlocks(result));
        }
        result = group > 4 ? operation(result, partners<4>(result)) : result;
        result = group > 2 ? operation(result, partners<2>(result)) : result;
        return group > 1 ? operation(result, partners<1>(result)) : result;
    }
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
