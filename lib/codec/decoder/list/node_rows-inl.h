// Highway includes this once for each target.
#if defined(NUPGA_NODE_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_NODE_ROWS_INL_H
#undef NUPGA_NODE_ROWS_INL_H
#else
#define NUPGA_NODE_ROWS_INL_H
#endif

#include "decoder/list/path_state-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Arithmetic on up to sixteen rows of a node's LLRs. Their code bits fit one row, the first in the
/// lowest bit of each lane.
template <std::size_t L>
struct node_rows {
    using list = path_list<L>;
    using row = typename list::row;
    using vector = typename list::vector;

    /// What taking Count zeros costs each path.
    template <std::size_t Count>
    static HWY_INLINE row cost_of_zeros(const row* llrs) {
        return accumulate<Count>(llrs, 0, [](vector cost, vector llr) NUPGA_INLINE {
            return hn::SaturatedSub(cost, hn::Min(llr, list::all(0)));
        });
    }

    template <std::size_t Count>
    static HWY_INLINE row cost_of_ones(const row* llrs) {
        return accumulate<Count>(llrs, 0, [](vector cost, vector llr) NUPGA_INLINE {
            return hn::SaturatedAdd(cost, hn::Max(llr, list::all(0)));
        });
    }

    template <std::size_t Count>
    static HWY_INLINE row weakest(const row* llrs) {
        return accumulate<Count>(llrs, 0x7FFF, [](vector least, vector llr) NUPGA_INLINE {
            return hn::Min(least, hn::Max(llr, negate(llr)));
        });
    }

    template <std::size_t Count>
    static HWY_INLINE row hard_decisions(const row* llrs) {
        return accumulate<Count>(llrs, 0, [](vector bits, vector llr) NUPGA_INLINE {
            return hn::Sub(hn::Add(bits, bits), hn::BroadcastSignBit(llr));
        });
    }

    /// f for Count positions.
    template <std::size_t Count>
    static HWY_INLINE void left_llrs(const row* a, const row* b, row* HWY_RESTRICT child) {
        for_lanes<Count>([&](std::size_t i, std::size_t v)
                             NUPGA_INLINE { child[i][v] = f(a[i][v], b[i][v]); });
    }

    /// g for Count positions after a left child of zeros.
    template <std::size_t Count>
    static HWY_INLINE void summed_llrs(const row* a, const row* b, row* HWY_RESTRICT child) {
        for_lanes<Count>([&](std::size_t i, std::size_t v)
                             NUPGA_INLINE { child[i][v] = hn::SaturatedAdd(a[i][v], b[i][v]); });
    }

    /// g for the Count positions whose left decisions are bits. a_at(i) and b_at(i) are the node's
    /// LLRs before the left child moved the paths.
    template <std::size_t Count, class Mover, class A, class B>
    static HWY_INLINE void right_llrs(const Mover& move, const A& a_at, const B& b_at,
                                      const row& bits, row* HWY_RESTRICT child) {
        constexpr std::size_t batch = std::min(Count, straight_positions);
        times<Count / batch, false>([&](std::size_t part) NUPGA_INLINE {
            const std::size_t first = part * batch;
            // A copy can stay in registers while the child is written.
            const std::conditional_t<list::is_short, row, const row&> decided = bits;
            move.template fill<batch>(
                child + first, [&](std::size_t i, std::size_t v, const auto& fetch) NUPGA_INLINE {
                    const vector some = hn::ShiftRightSame(decided[v], static_cast<int>(first));
                    return g(fetch(a_at(first + i)), fetch(b_at(first + i)), bit_in_sign(some, i));
                });
        });
    }

    /// Takes known bits out of Count LLRs, so that the frozen bits are zeros again.
    template <std::size_t Count>
    static HWY_INLINE void remove(const row& bits, row* llrs) {
        for_lanes<Count>([&](std::size_t i, std::size_t v) NUPGA_INLINE {
            llrs[i][v] = flipped(llrs[i][v], bit_in_sign(bits[v], i));
        });
    }

private:
    /// Positions of g in straight code. A long list's mover keeps a vector in a register for each.
    static constexpr std::size_t straight_positions = list::frames > 1
                                                          ? 16 / list::vectors
                                                          : (list::vectors == 1 ? 8 : 4);

    static HWY_INLINE vector bit_in_sign(vector bits, std::size_t index) {
        return hn::ShiftLeftSame(bits, static_cast<int>(15 - index));
    }

    /// Calls body(i, v) for Count positions. Straight code is kept short, for the compiler's sake.
    template <std::size_t Count, class Body>
    static HWY_INLINE void for_lanes(const Body& body) {
        times<list::vectors, Count * list::vectors <= 8>([&](std::size_t v) NUPGA_INLINE {
            for_positions<Count>([&](std::size_t i) NUPGA_INLINE { body(i, v); });
        });
    }

    template <std::size_t Count, class Body>
    static HWY_INLINE void for_positions(const Body& body) {
        constexpr std::size_t batch = std::min<std::size_t>(Count, 8);
        times<Count / batch, false>([&](std::size_t part) NUPGA_INLINE {
            times<batch, true>([&](std::size_t i) NUPGA_INLINE { body(part * batch + i); });
        });
    }

    /// Folds Count rows into one, from the last to the first.
    template <std::size_t Count, class Operation>
    static HWY_INLINE row accumulate(const row* llrs, int initial, const Operation& operation) {
        row result;
        times<list::vectors, Count * list::vectors <= 8>([&](std::size_t v) NUPGA_INLINE {
            vector value = list::all(initial);
            for_positions<Count>([&](std::size_t i) NUPGA_INLINE {
                value = operation(value, llrs[Count - 1 - i][v]);
            });
            result[v] = value;
        });
        return result;
    }
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
