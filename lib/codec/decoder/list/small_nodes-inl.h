// Highway includes this once for each target.
#if defined(NUPGA_SMALL_NODES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_SMALL_NODES_INL_H
#undef NUPGA_SMALL_NODES_INL_H
#else
#define NUPGA_SMALL_NODES_INL_H
#endif

#include "decoder/decoding_tree.h"
#include "decoder/list/path_state-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// List decoding of the nodes whose code bits fit one lane: sixteen or fewer.
///
/// Paths are never copied. A node returns, for each surviving path, the path that it descends
/// from, and the parent moves its own values accordingly as it reads them.
template <std::size_t L>
class small_nodes {
public:
    using list = path_list<L>;
    using row = typename list::row;
    using vector = typename list::vector;

    static constexpr int top_level = 4;

    /// inputs is the tree's inputs, in the layout of paths::broadcast.
    small_nodes(const decoding_tree& tree, path_state<L>& state, const vector* inputs)
        : d_tree(tree), d_kinds(tree.kinds()), d_state(state), d_inputs(inputs) {}

    /// Decodes a node that is not frozen from its 2^Level rows of LLRs. Sets its code bits, the
    /// first in the lowest bit, and returns the origins.
    template <int Level>
    HWY_INLINE row decode(std::size_t node, const row* llrs, row& bits) {
        if constexpr (Level >= called_level) {
            return call<Level>(node, llrs, bits);
        } else {
            return dispatch<Level>(node, llrs, bits);
        }
    }

    /// What taking Count zeros costs each path.
    template <std::size_t Count>
    static HWY_INLINE row cost_of_zeros(const row* llrs) {
        return accumulate<Count>(llrs, 0, [](vector cost, vector llr) NUPGA_INLINE {
            return hn::SaturatedSub(cost, hn::Min(llr, list::all(0)));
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
        list::template for_positions<Count>([&](std::size_t i) NUPGA_INLINE {
            list::for_vectors([&](std::size_t v)
                                  NUPGA_INLINE { child[i][v] = f(a[i][v], b[i][v]); });
        });
    }

    /// g for the Count positions whose left decisions are packed in bits.
    template <std::size_t Count, class A, class B>
    static HWY_INLINE void right_llrs(const A& a_at, const B& b_at, row bits,
                                      row* HWY_RESTRICT child) {
        bits = list::each([](vector v) NUPGA_INLINE { return hn::ShiftLeft<16 - Count>(v); }, bits);
        times<Count, Count * list::vectors <= (L <= 8 ? 16 : 8) && list::is_short>(
            [&](std::size_t from_end) NUPGA_INLINE {
                const std::size_t i = Count - 1 - from_end;
                const row a = a_at(i);
                const row b = b_at(i);
                list::for_vectors([&](std::size_t v) NUPGA_INLINE {
                    child[i][v] = g(a[v], b[v], bits[v]);
                    bits[v] = hn::Add(bits[v], bits[v]);
                });
            });
    }

private:
    /// Below this level nodes are inlined, and their LLRs stay in registers.
    static constexpr int called_level = L <= 8 ? 2 : 1;

    /// Folds Count rows into one, from the last to the first.
    template <std::size_t Count, class Operation>
    static HWY_INLINE row accumulate(const row* llrs, int initial, const Operation& operation) {
        row result;
        list::for_vectors([&](std::size_t v) NUPGA_INLINE {
            vector value = list::all(initial);
            list::template for_positions<Count>([&](std::size_t i) NUPGA_INLINE {
                value = operation(value, llrs[Count - 1 - i][v]);
            });
            result[v] = value;
        });
        return result;
    }

    template <int Level>
    HWY_NOINLINE row call(std::size_t node, const row* llrs, row& bits) {
        row own_bits;
        const row origins = dispatch<Level>(node, llrs, own_bits);
        bits = own_bits;
        return origins;
    }

    template <int Level>
    HWY_INLINE row dispatch(std::size_t node, const row* llrs, row& bits) {
        constexpr std::size_t size = 1U << Level;
        const node_kind kind = d_kinds[node];
        if constexpr (Level == 0) {
            if (HWY_LIKELY(kind == node_kind::free)) {
                return choose(llrs[0], bits);
            }
            // A copy, so that bits may stay in a register on the usual way.
            row bit;
            const row origins = special(node, llrs[0], bit);
            bits = bit;
            return origins;
        } else {
            if (kind == node_kind::repetition) {
                const row origins = repeated<size>(node * size + size - 1, llrs, bits);
                const auto spread = [](vector b) NUPGA_INLINE {
                    return hn::Sub(hn::ShiftLeft<1>(hn::ShiftLeft<size - 1>(b)), b);
                };
                bits = list::each(spread, bits);
                return origins;
            }
            if (kind == node_kind::free && (L == 1 || !d_state.is_contested(weakest<size>(llrs)))) {
                bits = hard_decisions<size>(llrs);
                return list::unmoved();
            }
            return split<Level>(node, llrs, bits);
        }
    }

    template <int Level>
    HWY_INLINE row split(std::size_t node, const row* llrs, row& bits) {
        constexpr std::size_t half = 1U << (Level - 1);
        std::array<row, half> child;
        row origins = list::unmoved();
        left_llrs<half>(llrs, llrs + half, child.data());
        if (d_kinds[2 * node] == node_kind::frozen) {
            d_state.penalize(cost_of_zeros<half>(child.data()));
            bits = list::filled(list::all(0));
            list::template for_positions<half>([&](std::size_t i) NUPGA_INLINE {
                child[i] = list::each(sum(), llrs[i], llrs[half + i]);
            });
        } else {
            origins = decode<Level - 1>(2 * node, child.data(), bits);
            const typename list::mover move(origins);
            right_llrs<half>([&](std::size_t i) NUPGA_INLINE { return move(llrs[i]); },
                             [&](std::size_t i) NUPGA_INLINE { return move(llrs[half + i]); }, bits,
                             child.data());
        }
        if (HWY_UNLIKELY(d_kinds[2 * node + 1] == node_kind::frozen)) {
            d_state.penalize(cost_of_zeros<half>(child.data()));
            return origins;
        }
        row right_bits;
        const typename list::mover move(decode<Level - 1>(2 * node + 1, child.data(), right_bits));
        const auto combine = [](vector left, vector right) NUPGA_INLINE {
            return hn::Xor(left, hn::Or(right, hn::ShiftLeft<half>(right)));
        };
        bits = list::each(combine, move(bits), right_bits);
        return move(origins);
    }

    /// Decides an information bit.
    HWY_INLINE row choose(const row& llr, row& bit) {
        bit = hard_decisions<1>(&llr);
        if constexpr (L > 1) {
            const row magnitudes = weakest<1>(&llr);
            if (d_state.is_contested(magnitudes)) {
                return L <= 8 ? d_state.fork(magnitudes, bit) : call_fork(magnitudes, bit);
            }
        }
        return list::unmoved();
    }

    HWY_NOINLINE row call_fork(const row& magnitudes, row& bit) {
        return d_state.fork(magnitudes, bit);
    }

    /// Decides a leaf's bit from Count LLRs of it, and from those in the extension.
    template <std::size_t Count>
    HWY_INLINE row repeated(std::size_t leaf, const row* llrs, row& bit) {
        row zeros = cost_of_zeros<Count>(llrs);
        row ones = cost_of_ones<Count>(llrs);
        if (HWY_UNLIKELY(d_kinds[leaf] == node_kind::mixed)) {
            for (const int input : d_tree.leaf(leaf).extensions) {
                const row own = list::broadcast(d_inputs, input);
                zeros = list::each(sum(), zeros, cost_of_zeros<1>(&own));
                ones = list::each(sum(), ones, cost_of_ones<1>(&own));
            }
        }
        d_state.penalize(list::each(minimum(), ones, zeros));
        const auto difference = [](vector a, vector b) NUPGA_INLINE { return hn::Sub(a, b); };
        return choose(list::each(difference, ones, zeros), bit);
    }

    template <std::size_t Count>
    static HWY_INLINE row cost_of_ones(const row* llrs) {
        return accumulate<Count>(llrs, 0, [](vector cost, vector llr) NUPGA_INLINE {
            return hn::SaturatedAdd(cost, hn::Max(llr, list::all(0)));
        });
    }

    HWY_NOINLINE row special(std::size_t node, row llr, row& bit) {
        const special_leaf& leaf = d_tree.leaf(node);
        row origins = list::unmoved();
        if (leaf.parity >= 0) {
            bit = d_state.parity(leaf.parity);
            const auto toward = [](vector value, vector parity) NUPGA_INLINE {
                return g(value, list::all(0), hn::Neg(parity));
            };
            const row agreement = list::each(toward, llr, bit);
            d_state.penalize(cost_of_zeros<1>(&agreement));
        } else {
            origins = repeated<1>(node, &llr, bit);
        }
        for (const int accumulator : leaf.toggles) {
            d_state.add_to_parity(accumulator, bit);
        }
        return origins;
    }

    const decoding_tree& d_tree;
    const node_kind* d_kinds;
    path_state<L>& d_state;
    const vector* d_inputs;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
