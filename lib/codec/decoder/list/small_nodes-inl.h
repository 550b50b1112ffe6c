// Highway includes this once for each target.
#if defined(NUPGA_SMALL_NODES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_SMALL_NODES_INL_H
#undef NUPGA_SMALL_NODES_INL_H
#else
#define NUPGA_SMALL_NODES_INL_H
#endif

#include "decoder/decoding_tree.h"
#include "decoder/link_lookup-inl.h"
#include "decoder/list/weakest_first-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

using list_links = link_lookup<std::int16_t, block_bits>;

/// List decoding of the nodes whose code bits fit one lane: sixteen or fewer.
///
/// Paths are never copied. A node returns, for each surviving path, the path that it descends
/// from, and the parent moves its own values accordingly as it reads them.
template <std::size_t L, class State>
class small_nodes {
public:
    using list = path_list<L>;
    using row = typename list::row;
    using vector = typename list::vector;

    /// inputs is the tree's inputs, in the layout of paths::broadcast.
    small_nodes(const decoding_tree& tree, State& state, const vector* inputs)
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

    /// Takes zeros for a frozen node of Count bits.
    template <std::size_t Count>
    HWY_INLINE void freeze(std::size_t node, const row* llrs) {
        const row cost = node_rows<L>::template cost_of_zeros<Count>(llrs);
        if constexpr (State::is_rated) {
            d_state.penalize(cost, State::template doubt<Count>(llrs), d_tree.tests(node));
        } else {
            d_state.penalize(cost);
        }
    }

private:
    using rows = node_rows<L>;

    /// This changes how ties fall. Lists of two and four go without, and repeat stored results.
    static constexpr bool flips_weakest_first = !State::is_rated && L >= 8 && list::is_short;

    /// Below this level nodes are inlined, and their LLRs stay in registers.
    static constexpr int called_level = list::vectors == 1 || list::frames > 1 ? 2 : 1;

    template <int Level>
    NUPGA_CALLED row call(std::size_t node, const row* llrs, row& bits) {
        if constexpr (list::is_short) {
            row own_bits;
            const row origins = dispatch<Level>(node, llrs, own_bits);
            bits = own_bits;
            return origins;
        } else {
            return dispatch<Level>(node, llrs, bits);
        }
    }

    template <int Level>
    HWY_INLINE row dispatch(std::size_t node, const row* llrs, row& bits) {
        constexpr std::size_t size = 1U << Level;
        const node_kind kind = d_kinds[node];
        if constexpr (Level == 0) {
            if (HWY_LIKELY(kind == node_kind::free)) {
                if constexpr (State::is_rated) {
                    d_state.charge(State::template doubt<1>(llrs));
                }
                return choose(llrs[0], bits);
            }
            // A copy, so that bits may stay in a register on the usual way.
            row bit;
            const row origins = extended(node, llrs[0], bit);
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
            if (kind == node_kind::free &&
                !d_state.is_contested(rows::template weakest<size>(llrs))) {
                if constexpr (State::is_rated) {
                    d_state.template decide<size>(llrs);
                }
                bits = rows::template hard_decisions<size>(llrs);
                return list::unmoved();
            }
            if constexpr (flips_weakest_first && Level >= 2) {
                // The keys have no room for LLRs whose steps are finer than the metrics'.
                if ((kind == node_kind::free || kind == node_kind::even) && d_state.shift() == 0) {
                    return weakest_first<L>::decode(d_state, llrs, size, kind == node_kind::even,
                                                    bits);
                }
            }
            if constexpr (State::is_rated && L > 1 && list::frames > 1) {
                if (kind == node_kind::free) {
                    return d_state.split_where_contested(
                        rows::template weakest<size>(llrs),
                        [&]() NUPGA_INLINE { return called_split<Level>(node, llrs, bits); },
                        [&]() NUPGA_INLINE { d_state.template decide<size>(llrs); });
                }
                return called_split<Level>(node, llrs, bits);
            }
            return split<Level>(node, llrs, bits);
        }
    }

    template <int Level>
    HWY_INLINE row split(std::size_t node, const row* llrs, row& bits) {
        constexpr std::size_t half = 1U << (Level - 1);
        const auto combine = [](vector left, vector right) NUPGA_INLINE {
            return hn::Xor(left, hn::Or(right, hn::ShiftLeft<half>(right)));
        };
        std::array<row, half> child;
        row origins = list::unmoved();
        rows::template left_llrs<half>(llrs, llrs + half, child.data());
        if (d_kinds[2 * node] == node_kind::frozen) {
            freeze<half>(2 * node, child.data());
            bits = list::filled(list::all(0));
            rows::template summed_llrs<half>(llrs, llrs + half, child.data());
        } else {
            origins = decode<Level - 1>(2 * node, child.data(), bits);
            rows::template right_llrs<half>(
                typename list::mover(origins),
                [&](std::size_t i) NUPGA_INLINE -> const row& { return llrs[i]; },
                [&](std::size_t i) NUPGA_INLINE -> const row& { return llrs[half + i]; }, bits,
                child.data());
            if (HWY_UNLIKELY(d_kinds[node] == node_kind::linked)) {
                const row known = due_from(node, bits);
                rows::template remove<half>(known, child.data());
                bits = list::each(combine, bits, known);
            }
        }
        if (HWY_UNLIKELY(d_kinds[2 * node + 1] == node_kind::frozen)) {
            freeze<half>(2 * node + 1, child.data());
            return origins;
        }
        row right_bits;
        const row later = decode<Level - 1>(2 * node + 1, child.data(), right_bits);
        const typename list::mover move(later);
        bits = list::each(combine, move(bits), right_bits);
        return move(origins);
    }

    template <int Level>
    NUPGA_CALLED row called_split(std::size_t node, const row* llrs, row& bits) {
        return split<Level>(node, llrs, bits);
    }

    /// What the left child's bits add to the right child's. A copy keeps them in a register.
    NUPGA_CALLED row due_from(std::size_t node, row left) const {
        const parity_link& link = d_tree.checks().link(node);
        return list::each(
            [&](vector bits) NUPGA_INLINE { return list_links::within_block(link, bits); }, left);
    }

    /// Decides an information bit.
    HWY_INLINE row choose(const row& llr, row& bit) {
        bit = rows::template hard_decisions<1>(&llr);
        const row magnitudes = rows::template weakest<1>(&llr);
        if (d_state.is_contested(magnitudes)) {
            if constexpr (list::vectors == 1 && !State::is_rated) {
                return d_state.fork(magnitudes, bit);
            } else {
                return call_fork(magnitudes, bit);
            }
        }
        if constexpr (State::is_rated) {
            d_state.drop_flipped(magnitudes);
        }
        return list::unmoved();
    }

    NUPGA_CALLED row call_fork(const row& magnitudes, row& bit) {
        return d_state.fork(magnitudes, bit);
    }

    /// Decides a leaf's bit from Count LLRs of it, and from those in the extension.
    template <std::size_t Count>
    HWY_INLINE row repeated(std::size_t leaf, const row* llrs, row& bit) {
        row zeros = rows::template cost_of_zeros<Count>(llrs);
        row ones = rows::template cost_of_ones<Count>(llrs);
        if (HWY_UNLIKELY(d_kinds[leaf] == node_kind::mixed)) {
            const auto [of_zero, of_one] = extension_costs(leaf);
            zeros = list::each(sum(), zeros, list::filled(of_zero));
            ones = list::each(sum(), ones, list::filled(of_one));
        }
        if constexpr (State::is_rated) {
            const row doubt =
                list::each(sum(), State::template doubt<Count>(llrs), extension_doubt(leaf));
            d_state.penalize(list::each(minimum(), ones, zeros), doubt, d_tree.tests(leaf / Count));
        } else {
            d_state.penalize(list::each(minimum(), ones, zeros));
        }
        const auto difference = [](vector a, vector b) NUPGA_INLINE { return hn::Sub(a, b); };
        return choose(list::each(difference, ones, zeros), bit);
    }

    /// What each value of a leaf's bit costs in the extension.
    [[nodiscard]] HWY_INLINE std::array<vector, 2> extension_costs(std::size_t leaf) const {
        vector of_zero = list::all(0);
        vector of_one = list::all(0);
        for (const int input : d_tree.extensions(leaf)) {
            const vector llr = list::broadcast(d_inputs, input);
            of_zero = hn::SaturatedSub(of_zero, hn::Min(llr, list::all(0)));
            of_one = hn::SaturatedAdd(of_one, hn::Max(llr, list::all(0)));
        }
        return {of_zero, of_one};
    }

    [[nodiscard]] HWY_INLINE row extension_doubt(std::size_t leaf) const {
        row doubt = list::filled(list::all(0));
        for (std::size_t i = 0;
             d_kinds[leaf] == node_kind::mixed && i < d_tree.extensions(leaf).size(); ++i) {
            const row llr = list::filled(list::broadcast(d_inputs, d_tree.extensions(leaf)[i]));
            doubt = list::each(sum(), doubt, State::template doubt<1>(&llr));
        }
        return doubt;
    }

    NUPGA_CALLED row extended(std::size_t leaf, row llr, row& bit) {
        return repeated<1>(leaf, &llr, bit);
    }

    const decoding_tree& d_tree;
    const node_kind* d_kinds;
    State& d_state;
    const vector* d_inputs;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
