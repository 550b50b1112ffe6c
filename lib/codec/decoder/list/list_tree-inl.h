// Highway includes this once for each target.
#if defined(NUPGA_LIST_TREE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_LIST_TREE_INL_H
#undef NUPGA_LIST_TREE_INL_H
#else
#define NUPGA_LIST_TREE_INL_H
#endif

#include "bits/packed_bits.h"
#include "decoder/list/small_nodes-inl.h"
#include "decoder/list/tiles-inl.h"
#include "decoder/prefetcher.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// List decoding of a whole tree, with paths in lanes. A row of bits holds a block of code bits.
/// Until a node that receives parities is decoded, its rows hold the words of its frozen bits.
///
/// Up to the first information bit there is only one path. Nodes on the way there, the trunk, use
/// their lanes for consecutive positions instead.
template <std::size_t L, class State>
class list_tree {
public:
    using list = path_list<L>;
    using row = typename list::row;
    using vector = typename list::vector;

    list_tree(const decoding_tree& tree, int metric_shift)
        : d_tree(tree), d_kinds(tree.kinds()), d_checks(tree.checks()), d_state(metric_shift),
          d_trunk(trunk_size() + tree.inputs() / list::group + 1),
          d_llrs(std::max<std::size_t>(tree.size(), 64)),
          d_bits(round_up(tree.size(), word_bits) / block_bits),
          d_links(d_checks.empty() ? 0 : tree.size() / 2), d_small(tree, d_state, inputs()) {}

    /// The tree's inputs, in the layout of paths::broadcast.
    [[nodiscard]] vector* inputs() const { return &d_trunk[trunk_size()]; }

    [[nodiscard]] const vector_array<row>& codewords() const { return d_bits; }
    [[nodiscard]] const State& state() const { return d_state; }

    NUPGA_CALLED void decode(prefetcher upcoming) {
        d_upcoming = upcoming;
        d_state.reset();
        climb(1, d_tree.size(), inputs(), &d_bits[0]);
    }

private:
    using rows = node_rows<L>;
    using mover = typename list::mover;
    using tile = tiles<L>;

    static constexpr int block_level = __builtin_ctzll(block_bits);

    /// The trunk ends where the widest vector no longer fits a child.
    static constexpr std::size_t smallest_trunk = L < 32 ? block_bits : 32;

    [[nodiscard]] std::size_t trunk_size() const {
        return round_up(d_tree.size(), list::group) / list::group;
    }

    /// Decodes a node of the trunk.
    NUPGA_CALLED void climb(std::size_t node, std::size_t size, const vector* llrs, row* bits) {
        if (size <= smallest_trunk) {
            share(llrs, size);
            if (size < block_bits) {
                decode_tiny<block_level - 1>();
            } else {
                descend(node, size, bits);
            }
            return;
        }
        const std::size_t half = size / 2;
        const std::size_t vectors = half / list::group;
        vector* child = &d_trunk[vectors];
        if (d_kinds[2 * node] == node_kind::frozen) {
            for (std::size_t i = 0; i < vectors; ++i) {
                child[i] = hn::SaturatedAdd(llrs[i], llrs[vectors + i]);
            }
            climb(2 * node + 1, half, child, bits + half / block_bits);
            for (std::size_t i = 0; i < half / block_bits; ++i) {
                bits[i] = bits[half / block_bits + i];
            }
            return;
        }
        for (std::size_t i = 0; i < vectors; ++i) {
            child[i] = f(llrs[i], llrs[vectors + i]);
        }
        climb(2 * node, half, child, bits);
        for (std::size_t start = 0; start < half; start += block_bits) {
            const row& left = bits[start / block_bits];
            if constexpr (tile::are_used) {
                tile::right_llrs(
                    lanes_of(llrs) + start, lanes_of(llrs) + half + start,
                    [](std::size_t) { return 0; }, left, &d_llrs[half + start]);
            } else {
                rows::template right_llrs<block_bits>(
                    typename list::unmoving(), list::broadcaster(llrs, start),
                    list::broadcaster(llrs, half + start), left, &d_llrs[half + start]);
            }
        }
        finish(node, half, bits, list::unmoved());
    }

    /// Gives every path the LLRs of the trunk's last node.
    HWY_INLINE void share(const vector* llrs, std::size_t size) {
        if constexpr (tile::are_used) {
            if (size >= block_bits) {
                for (std::size_t i = 0; i < size; i += block_bits) {
                    tile::fill(lanes_of(llrs) + i, &d_llrs[size + i]);
                }
                return;
            }
        }
        for (std::size_t i = 0; i < size; ++i) {
            d_llrs[size + i] = list::filled(list::broadcast(llrs, i));
        }
    }

    static HWY_INLINE const aliased_lane* lanes_of(const vector* llrs) {
        return reinterpret_cast<const aliased_lane*>(llrs);
    }

    /// A block of LLRs as rows, which last until the next call.
    HWY_INLINE row* block_at(std::size_t index) {
        if constexpr (tile::are_used) {
            tile::to_rows(&d_llrs[index], &d_llrs[0]);
            return &d_llrs[0];
        } else {
            return &d_llrs[index];
        }
    }

    /// Decodes a whole tree that is smaller than a block.
    template <int Level>
    NUPGA_CALLED void decode_tiny() {
        if (d_tree.size() == 1U << Level) {
            d_small.template decode<Level>(1, &d_llrs[d_tree.size()], d_bits[0]);
        } else if constexpr (Level > 1) {
            decode_tiny<Level - 1>();
        }
    }

    /// Decodes a node whose LLRs follow those of all lower levels, and returns the origins.
    HWY_INLINE row descend(std::size_t node, std::size_t size, row* bits) {
        if (d_kinds[node] == node_kind::frozen) {
            freeze(node, size, bits);
            return list::unmoved();
        }
        if (size > block_bits) {
            return descend_large(node, size, bits);
        }
        if (d_checks.receives(node)) {
            return descend_receiving(node, *bits);
        }
        return d_small.template decode<block_level>(node, block_at(size), *bits);
    }

    NUPGA_CALLED row descend_receiving(std::size_t node, row& bits) {
        const row known = bits;
        row* llrs = block_at(block_bits);
        rows::template remove<block_bits>(known, llrs);
        const row origins = d_small.template decode<block_level>(node, llrs, bits);
        bits = list::each(exclusive_or(), bits, mover(origins)(known));
        return origins;
    }

    NUPGA_CALLED row descend_large(std::size_t node, std::size_t size, row* bits) {
        if (d_kinds[node] == node_kind::free && take_uncontested(size, bits)) {
            if constexpr (State::is_rated) {
                decide(size);
            }
            return list::unmoved();
        }
        if constexpr (State::is_rated && L > 1 && list::frames > 1) {
            if (d_kinds[node] == node_kind::free) {
                row weakest = rows::template weakest<block_bits>(block_at(size));
                for (std::size_t i = block_bits; i < size; i += block_bits) {
                    weakest = list::each(minimum(), weakest,
                                         rows::template weakest<block_bits>(block_at(size + i)));
                }
                return d_state.split_where_contested(
                    weakest, [&]() NUPGA_INLINE { return split(node, size, bits); },
                    [&]() NUPGA_INLINE { decide(size); });
            }
        }
        return split(node, size, bits);
    }

    /// Takes the hard decisions on a node of information bits, and gives up at a contested one.
    HWY_INLINE bool take_uncontested(std::size_t size, row* bits) {
        for (std::size_t i = 0; i < size; i += block_bits) {
            const row* llrs = block_at(size + i);
            if (d_state.is_contested(rows::template weakest<block_bits>(llrs))) {
                return false;
            }
            bits[i / block_bits] = rows::template hard_decisions<block_bits>(llrs);
        }
        return true;
    }

    HWY_INLINE void decide(std::size_t size) {
        for (std::size_t i = 0; i < size; i += block_bits) {
            d_state.template decide<block_bits>(block_at(size + i));
        }
    }

    HWY_INLINE row split(std::size_t node, std::size_t size, row* bits) {
        const row* llrs = &d_llrs[size];
        const std::size_t half = size / 2;
        row* child = &d_llrs[half];
        for (std::size_t i = 0; i < half; i += 4) {
            rows::template left_llrs<4>(llrs + i, llrs + half + i, child + i);
        }
        const row origins = descend(2 * node, half, bits);
        if constexpr (tile::are_used) {
            const row starts = tile::starts_of(origins);
            for (std::size_t i = 0; i < half; i += block_bits) {
                tile::right_llrs(
                    llrs[i].data(), llrs[half + i].data(),
                    [&](std::size_t path) NUPGA_INLINE { return starts.data()[path]; },
                    bits[i / block_bits], child + i);
            }
        } else if (list::moves_slowly && list::equal(origins, list::unmoved())) {
            right_llrs(typename list::unmoving(), half, bits);
        } else {
            right_llrs(mover(origins), half, bits);
        }
        return finish(node, half, bits, origins);
    }

    template <class Mover>
    HWY_INLINE void right_llrs(const Mover& move, std::size_t half, const row* bits) {
        const auto rows_from = [](const row* first) NUPGA_INLINE {
            return [first](std::size_t i) NUPGA_INLINE -> const row& { return first[i]; };
        };
        row* child = &d_llrs[half];
        for (std::size_t i = 0; i < half; i += block_bits) {
            rows::template right_llrs<block_bits>(move, rows_from(child + half + i),
                                                  rows_from(child + 2 * half + i),
                                                  bits[i / block_bits], child + i);
        }
    }

    /// Decodes the right child from its LLRs, given the left one's bits and origins.
    NUPGA_CALLED row finish(std::size_t node, std::size_t half, row* bits, const row& origins) {
        const std::size_t blocks = half / block_bits;
        d_upcoming.step();
        if (d_checks.receives(2 * node + 1)) {
            pass_parities(node, half, bits, origins);
        }
        const row later = descend(2 * node + 1, half, bits + blocks);
        const mover move(later);
        for (std::size_t i = 0; i < blocks; ++i) {
            bits[i] = list::each(exclusive_or(), move(bits[i]), bits[blocks + i]);
        }
        return move(origins);
    }

    /// Completes the words of the right child's frozen bits with the left child's share.
    NUPGA_CALLED void pass_parities(std::size_t node, std::size_t half, row* left,
                                    const row& origins) {
        row* right = left + half / block_bits;
        const mover move(origins);
        for (std::size_t i = 0; i < half / block_bits; ++i) {
            right[i] = d_checks.receives(node) ? move(right[i]) : list::filled(list::all(0));
        }
        for (std::size_t v = 0; d_kinds[node] == node_kind::linked && v < list::vectors; ++v) {
            d_links.add(
                d_checks.link(node), half, [=](std::size_t i) NUPGA_INLINE { return left[i][v]; },
                [=](std::size_t i) NUPGA_INLINE -> vector& { return right[i][v]; });
        }
    }

    NUPGA_CALLED void freeze(std::size_t node, std::size_t size, row* bits) {
        const std::size_t blocks = size / block_bits;
        if (d_checks.receives(node)) {
            transform_blocks(blocks, 1, [bits](std::size_t to, std::size_t from) NUPGA_INLINE {
                bits[to] = list::each(exclusive_or(), bits[to], bits[from]);
            });
        }
        row cost = list::filled(list::all(0));
        for (std::size_t i = 0; i < blocks; ++i) {
            row* llrs = block_at(size + i * block_bits);
            if (d_checks.receives(node)) {
                rows::template remove<block_bits>(bits[i], llrs);
            } else {
                bits[i] = list::filled(list::all(0));
            }
            if constexpr (State::is_rated) {
                d_small.template freeze<block_bits>(node * blocks + i, llrs);
            } else {
                cost = list::each(sum(), i == 0 ? cost : path_state<L>::relative(cost),
                                  rows::template cost_of_zeros<block_bits>(llrs));
            }
        }
        if constexpr (!State::is_rated) {
            d_state.penalize(cost);
        }
    }

    const decoding_tree& d_tree;
    const node_kind* d_kinds;
    const parity_links& d_checks;
    State d_state;
    vector_array<vector> d_trunk;
    vector_array<row> d_llrs;
    vector_array<row> d_bits;
    list_links d_links;
    small_nodes<L, State> d_small;
    prefetcher d_upcoming;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
