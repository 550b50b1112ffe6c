// Highway includes this once for each target.
#if defined(NUPGA_TILES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_TILES_INL_H
#undef NUPGA_TILES_INL_H
#else
#define NUPGA_TILES_INL_H
#endif

#include "decoder/list/path_state-inl.h"
#include "decoder/parity_links.h"
#include "simd/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// A tile is a block of sixteen rows, transposed: each path's sixteen LLRs lie side by side.
///
/// Where moving a row takes many shuffles, the nodes of a block or more keep their LLRs in tiles. A
/// path then finds its ancestor's by their address, and nothing is moved.
template <std::size_t L>
struct tiles {
    using list = path_list<L>;
    using row = typename list::row;
    using vector = typename list::vector;
    using tag = typename list::tag;

    static constexpr bool are_used = list::moves_slowly && !list::shuffles_lanes;

    /// For each path, where its ancestor's LLRs start in a tile.
    static HWY_INLINE row starts_of(const row& origins) {
        return list::each(
            [](vector origin)
                NUPGA_INLINE { return hn::Mul(list::ancestors(origin), list::all(block_bits)); },
            origins);
    }

    /// Gives every path the same sixteen LLRs.
    static HWY_INLINE void fill(const aliased_lane* llrs, row* tile) {
        for (std::size_t i = 0; i < L * block_bits; i += list::lanes) {
            hn::Store(hn::Load(tag(), llrs + i % block_bits), tag(), lanes_of(tile) + i);
        }
    }

    /// g for a tile whose left decisions are bits. A path's LLRs lie at start_of(its lane) in a and
    /// b.
    template <class Start>
    static HWY_INLINE void right_llrs(const aliased_lane* a, const aliased_lane* b,
                                      const Start& start_of, const row& bits, row* child) {
        aliased_lane* HWY_RESTRICT out = lanes_of(child);
        const auto* __restrict decisions = bits.data();
#pragma GCC unroll 8
        for (std::size_t path = 0; path < L; ++path) {
            const std::size_t start = static_cast<std::uint16_t>(start_of(path));
            const vector decided = list::all(decisions[path]);
            times<block_bits / list::lanes, true>([&](std::size_t part) NUPGA_INLINE {
                const std::size_t i = part * list::lanes;
                const vector own = hn::ShiftLeftSame(list::template tabulated<own_bit>(), i);
                hn::Store(g(hn::Load(tag(), a + start + i), hn::Load(tag(), b + start + i),
                            hn::TestBit(decided, own)),
                          tag(), out + path * block_bits + i);
            });
        }
    }

    NUPGA_CALLED static void to_rows(const row* tile, row* HWY_RESTRICT rows) {
        times<list::vectors, false>([&](std::size_t v) NUPGA_INLINE {
            times<block_bits / block_lanes, true>([&](std::size_t part) NUPGA_INLINE {
                const std::size_t first = part * block_lanes;
                const aliased_lane* from = tile->data() + v * list::lanes * block_bits + first;
                transpose<std::int16_t>(
                    [&](std::size_t path) NUPGA_INLINE {
                        return load_blocks(tag(), from + path * block_bits,
                                           block_lanes * block_bits);
                    },
                    [&](std::size_t i, vector llrs) NUPGA_INLINE { rows[first + i][v] = llrs; });
            });
        });
    }

private:
    static HWY_INLINE aliased_lane* lanes_of(row* tile) {
        return reinterpret_cast<aliased_lane*>(tile);
    }

    static constexpr std::size_t own_bit(std::size_t lane) {
        return std::size_t{1} << lane;
    }
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
