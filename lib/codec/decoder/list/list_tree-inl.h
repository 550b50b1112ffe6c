// Highway includes this once for each target.
#if defined(NUPGA_LIST_TREE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_LIST_TREE_INL_H
#undef NUPGA_LIST_TREE_INL_H
#else
#define NUPGA_LIST_TREE_INL_H
#endif

#include "bits/packed_bits.h"
#include "decoder/list/small_nodes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// List decoding of a whole tree, with paths in lanes. Code bits are packed sixteen to a lane.
///
/// Up to the first information bit there is only one path. Nodes on the way there, the trunk, use
/// their lanes for consecutive positions instead.
template <std::size_t L>
class list_tree {
public:
    using list = path_list<L>;
    using row = typename list::row;
    using vector = typename list::vector;

    static constexpr std::size_t bits_per_lane = 16;

    list_tree(const decoding_tree& tree, int metric_shift)
        : d_tree(tree), d_kinds(tree.kinds()), d_state(tree.accumulators(), metric_shift),
          d_trunk(trunk_size() + tree.inputs() / list::group + 1),
          d_llrs(std::max<std::size_t>(tree.size(), 64)),
          d_bits(round_up(tree.size(), word_bits) / bits_per_lane),
          d_small(tree, d_state, inputs()) {}

    /// The tree's inputs, in the layout of paths::broadcast.
    [[nodiscard]] vector* inputs() const { return &d_trunk[trunk_size()]; }

    [[nodiscard]] const vector_array<row>& codewords() const { return d_bits; }
    [[nodiscard]] const row& metrics() const { return d_state.metrics(); }

    void decode() {
        d_state.reset();
        climb(1, d_tree.size(), inputs(), &d_bits[0]);
    }

private:
    using small = small_nodes<L>;

    [[nodiscard]] std::size_t trunk_size() const {
        return round_up(d_tree.size(), list::group) / list::group;
    }

    /// Decodes a node of the trunk.
    void climb(std::size_t node, std::size_t size, const vector* llrs, row* bits) {
        if (size <= std::max(bits_per_lane, list::group)) {
            for (std::size_t i = 0; i < size; ++i) {
                d_llrs[size + i] = list::broadcast(llrs, i);
            }
            descend(node, size, bits);
            return;
        }
        const std::size_t half = size / 2;
        const std::size_t vectors = half / list::group;
        vector* child = &d_trunk[vectors];
        if (d_kinds[2 * node] == node_kind::frozen) {
            for (std::size_t i = 0; i < vectors; ++i) {
                child[i] = hn::SaturatedAdd(llrs[i], llrs[vectors + i]);
            }
            climb(2 * node + 1, half, child, bits + half / bits_per_lane);
            for (std::size_t lane = 0; lane < half / bits_per_lane; ++lane) {
                bits[lane] = bits[half / bits_per_lane + lane];
            }
            return;
        }
        for (std::size_t i = 0; i < vectors; ++i) {
            child[i] = f(llrs[i], llrs[vectors + i]);
        }
        climb(2 * node, half, child, bits);
        finish(node, half, bits, list::unmoved(), [llrs](std::size_t position) NUPGA_INLINE {
            return list::broadcast(llrs, position);
        });
    }

    template <int Level>
    HWY_INLINE row decode_small(std::size_t node, std::size_t size, row& bits) {
        if constexpr (Level > 1) {
            if (HWY_UNLIKELY(size < 1U << Level)) {
                return decode_small<Level - 1>(node, size, bits);
            }
        }
        return d_small.template decode<Level>(node, &d_llrs[size], bits);
    }

    /// Decodes a node whose LLRs follow those of all lower levels, and returns the origins.
    HWY_NOINLINE row descend(std::size_t node, std::size_t size, row* bits) {
        if (size > bits_per_lane || d_kinds[node] == node_kind::frozen) {
            return descend_large(node, size, bits);
        }
        return decode_small<small::top_level>(node, size, *bits);
    }

    HWY_NOINLINE row descend_large(std::size_t node, std::size_t size, row* bits) {
        const row* llrs = &d_llrs[size];
        if (d_kinds[node] == node_kind::frozen) {
            freeze(llrs, size, bits);
            return list::unmoved();
        }
        if (d_kinds[node] == node_kind::free && !is_contested(llrs, size)) {
            for (std::size_t i = 0; i < size / bits_per_lane; ++i) {
                bits[i] = small::template hard_decisions<bits_per_lane>(llrs + i * bits_per_lane);
            }
            return list::unmoved();
        }
        const std::size_t half = size / 2;
        for (std::size_t i = 0; i < half; i += 8) {
            small::template left_llrs<8>(llrs + i, llrs + half + i, &d_llrs[half + i]);
        }
        const row origins = descend(2 * node, half, bits);
        const typename list::mover move(origins);
        return finish(node, half, bits, origins,
                      [&](std::size_t position) NUPGA_INLINE { return move(llrs[position]); });
    }

    [[nodiscard]] HWY_INLINE bool is_contested(const row* llrs, std::size_t size) const {
        for (std::size_t i = 0; L > 1 && i < size; i += bits_per_lane) {
            if (d_state.is_contested(small::template weakest<bits_per_lane>(llrs + i))) {
                return true;
            }
        }
        return false;
    }

    /// Decodes the right child, given the left one's bits and the node's LLRs in the paths' order.
    template <class Llrs>
    HWY_INLINE row finish(std::size_t node, std::size_t half, row* bits, const row& origins,
                          const Llrs& llr_at) {
        const std::size_t lanes = half / bits_per_lane;
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const std::size_t start = lane * bits_per_lane;
            small::template right_llrs<bits_per_lane>(
                [&](std::size_t i) NUPGA_INLINE { return llr_at(start + i); },
                [&](std::size_t i)
                    NUPGA_INLINE { return llr_at((lanes + lane) * bits_per_lane + i); },
                bits[lane], &d_llrs[half + start]);
        }
        const typename list::mover move(descend(2 * node + 1, half, bits + lanes));
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            bits[lane] = list::each([](vector l, vector r) NUPGA_INLINE { return hn::Xor(l, r); },
                                    move(bits[lane]), bits[lanes + lane]);
        }
        return move(origins);
    }

    void freeze(const row* llrs, std::size_t size, row* bits) {
        row cost = small::template cost_of_zeros<bits_per_lane>(llrs);
        for (std::size_t start = bits_per_lane; start < size; start += bits_per_lane) {
            cost = list::each(sum(), path_state<L>::relative(cost),
                              small::template cost_of_zeros<bits_per_lane>(llrs + start));
        }
        d_state.penalize(cost);
        for (std::size_t lane = 0; lane < size / bits_per_lane; ++lane) {
            bits[lane] = list::filled(list::all(0));
        }
    }

    const decoding_tree& d_tree;
    const node_kind* d_kinds;
    path_state<L> d_state;
    vector_array<vector> d_trunk;
    vector_array<row> d_llrs;
    vector_array<row> d_bits;
    small d_small;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
