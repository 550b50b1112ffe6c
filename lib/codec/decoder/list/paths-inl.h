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

/// Longer lists than this are kept in the order of descent, and never sorted.
constexpr std::size_t longest_short_list = 32;

/// Lanes in a 128-bit block, which is as far as a byte shuffle reaches.
constexpr std::size_t block_lanes = 8;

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

struct exclusive_or {
    template <class V>
    HWY_INLINE V operator()(V a, V b) const {
        return hn::Xor(a, b);
    }
};

/// The layout of a list of L paths in vectors of sixteen-bit lanes.
///
/// A frame owns a group of adjacent lanes in each vector of a row. Up to sixteen paths, wider
/// vectors hold more frames.
template <std::size_t L>
struct paths {
    using tag = hn::ScalableTag<std::int16_t>;
    using vector = hn::Vec<tag>;

    static constexpr std::size_t lanes = hn::MaxLanes(tag());
    static constexpr bool is_short = L <= longest_short_list;
    /// Sixteen paths are quickest in two vectors of single blocks, with more frames side by side.
    static constexpr std::size_t group = L == 16 ? block_lanes : std::min(L, lanes);
    static constexpr std::size_t frames = lanes / group;
    static constexpr std::size_t vectors = L / group;

    /// Whether a group is shuffled by lanes, which only AVX-512 can do, or else by bytes.
    static constexpr bool shuffles_lanes = HWY_TARGET == HWY_AVX3 && group > block_lanes;

    /// Whether it pays to ask, before moving many rows, if any path has moved at all.
    static constexpr bool moves_slowly = frames == 1 &&
                                         L > (shuffles_lanes ? 2 * lanes : block_lanes);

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

        [[nodiscard]] HWY_INLINE const aliased_lane* data() const {
            return reinterpret_cast<const aliased_lane*>(this);
        }

        /// Eight paths of a frame, in every block that the frame owns.
        [[nodiscard]] HWY_INLINE vector block(std::size_t index) const {
            return group == block_lanes ? d_vectors[index]
                                        : hn::LoadDup128(tag(), data() + index * block_lanes);
        }

    private:
        std::array<vector, vectors> d_vectors;
    };

    /// The mover of paths that stay where they are.
    ///
    /// A mover's fill() sets out[i][v] to compute(i, v, fetch) for i below Count. There fetch(row)
    /// gives each path of vector v the value that its ancestor has in the row.
    struct unmoving {
        template <std::size_t Count, class Compute>
        HWY_INLINE void fill(row* HWY_RESTRICT out, const Compute& compute) const {
            for_vectors([&](std::size_t v) NUPGA_INLINE {
                const auto fetch = [v](const auto& values) NUPGA_INLINE { return part(values, v); };
                times<Count, true>([&](std::size_t i)
                                       NUPGA_INLINE { out[i][v] = compute(i, v, fetch); });
            });
        }

    private:
        static HWY_INLINE vector part(const row& values, std::size_t v) { return values[v]; }
        static HWY_INLINE vector part(vector shared, std::size_t /*v*/) { return shared; }
    };

    template <class Body>
    static HWY_INLINE void for_vectors(const Body& body) {
        times<vectors, vectors <= 4>(body);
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

    /// A constant whose lanes are the values of a function of their indices.
    template <std::size_t (*Function)(std::size_t)>
    static HWY_INLINE vector tabulated() {
        alignas(64) static constexpr auto table = [] {
            std::array<std::int16_t, lanes> values{};
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                values[lane] = static_cast<std::int16_t>(Function(lane));
            }
            return values;
        }();
        return hn::Load(tag(), table.data());
    }

    /// A lane's index in its group.
    static constexpr std::size_t member_at(std::size_t lane) { return lane % group; }

    /// What a shuffle takes to fetch a member of a lane's own group.
    static constexpr std::size_t address(std::size_t lane, std::size_t member) {
        const std::size_t first = lane % block_lanes / group * group;
        return shuffles_lanes ? member : (first + member) * 0x202 + 0x100;
    }

    static HWY_INLINE vector addresses(vector members) {
        return shuffles_lanes ? members
                              : hn::Add(hn::Mul(members, all(0x202)), tabulated<first_address>());
    }

    /// Without shuffles_lanes, the addresses must lie within a block.
    static HWY_INLINE vector shuffle(vector values, vector addresses) {
#if HWY_TARGET == HWY_AVX3
        if constexpr (shuffles_lanes) {
            return {_mm512_permutexvar_epi16(addresses.raw, values.raw)};
        }
#endif
        return hn::TableLookupBytes(values, addresses);
    }

    /// Gives each lane the value of the lane whose index differs in the bits of Distance.
    template <std::size_t Distance>
    static HWY_INLINE vector partners(vector values) {
        if constexpr (Distance == 0) {
            return values;
        } else if constexpr (Distance < block_lanes) {
            return hn::TableLookupBytes(values, tabulated<partner_bytes<Distance>>());
        } else if constexpr (shuffles_lanes) {
            return shuffle(values, tabulated<partner_lane<Distance>>());
        } else {
            return hn::SwapAdjacentBlocks(partners<Distance - block_lanes>(values));
        }
    }

    /// Gives all paths one element of an array that is the same for them all. A frame's element i
    /// is in vector i / group, in member i % group of its lanes.
    static HWY_INLINE vector broadcast(const vector* array, std::size_t index) {
        if constexpr (frames == 1) {
            return all(reinterpret_cast<const aliased_lane*>(array)[index]);
        } else {
            return shuffle(array[index / group], addresses(all(index % group)));
        }
    }

    /// A function that broadcasts the elements from first on, which is a multiple of sixteen.
    static HWY_INLINE auto broadcaster(const vector* array, std::size_t first) {
        return
            [from = array + first / group, skipped = group > 16 ? first % group : 0](std::size_t i)
                NUPGA_INLINE { return broadcast(from, skipped + i); };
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
    static HWY_INLINE vector least(const row& values) {
        return reduce<group / 2>(minimum(), fold(minimum(), values));
    }

    static HWY_INLINE vector greatest(const row& values) {
        return reduce<group / 2>(maximum(), fold(maximum(), values));
    }

    /// Each frame's sum over one vector, in all of its lanes.
    static HWY_INLINE vector total(vector values) {
        return reduce<group / 2>(sum(), values);
    }

    static HWY_INLINE bool equal(const row& a, const row& b) {
        const auto either = [](vector x, vector y) NUPGA_INLINE { return hn::Or(x, y); };
        return hn::AllTrue(tag(), hn::Eq(fold(either, each(exclusive_or(), a, b)), all(0)));
    }

private:
    static constexpr std::size_t first_address(std::size_t lane) {
        return address(lane, 0);
    }

    template <std::size_t Distance>
    static constexpr std::size_t partner_lane(std::size_t lane) {
        return lane ^ Distance;
    }

    template <std::size_t Distance>
    static constexpr std::size_t partner_bytes(std::size_t lane) {
        return (lane ^ Distance) % block_lanes * 0x202 + 0x100;
    }

    template <std::size_t Distance, class Operation>
    static HWY_INLINE vector reduce(const Operation& operation, vector values) {
        if constexpr (Distance == 0) {
            return values;
        } else {
            return reduce<Distance / 2>(operation, operation(values, partners<Distance>(values)));
        }
    }
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
