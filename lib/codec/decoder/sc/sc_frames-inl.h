// Highway includes this once for each target.
#if defined(NUPGA_SC_FRAMES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_SC_FRAMES_INL_H
#undef NUPGA_SC_FRAMES_INL_H
#else
#define NUPGA_SC_FRAMES_INL_H
#endif

#include "bits/packed_bits.h"
#include "decoder/decoding_tree.h"
#include "decoder/link_lookup-inl.h"
#include "decoder/min_sum-inl.h"
#include "decoder/prefetcher.h"
#include "decoder/sc/margin-inl.h"
#include "simd/vectors-inl.h"

#include <array>
#include <limits>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Successive cancellation with a frame in each lane. Code bits are packed eight to a lane, the
/// first in the lowest bit. Until a node that receives parities is decoded, the place of its code
/// bits holds the words of its frozen bits. The tree has a block or more.
template <class Value>
class sc_frames {
public:
    using tag = hn::ScalableTag<Value>;
    using vector = hn::Vec<tag>;

    sc_frames(const decoding_tree& tree, const doubt_rule& rule)
        : d_margin(rule), d_tree(tree), d_kinds(tree.kinds()), d_checks(tree.checks()),
          d_llrs(tree.size() + tree.inputs()), d_bits(tree.size() / 8),
          d_links(d_checks.empty() ? 0 : tree.size() / 2) {
        for (const int position : tree.known_zeros()) {
            inputs()[position] = hn::Set(tag(), std::numeric_limits<Value>::max());
        }
    }

    /// Inputs that are never written stay known zeros or erasures.
    [[nodiscard]] vector* inputs() const { return &d_llrs[d_tree.size()]; }
    [[nodiscard]] vector* codewords() const { return &d_bits[0]; }
    /// A bit for each frame.
    [[nodiscard]] std::uint64_t doubts() const { return d_margin.doubts(); }

    NUPGA_CALLED void decode(prefetcher upcoming) {
        d_upcoming = upcoming;
        d_margin.reset();
        const vector* llrs = inputs();
        if (d_kinds[1] == node_kind::free) {
            for (std::size_t i = 0; i < d_tree.size() / 8; ++i) {
                d_bits[i] = pack<8>([=](std::size_t k) NUPGA_INLINE { return llrs[8 * i + k]; });
            }
        } else {
            descend(1, d_tree.size(), &d_bits[0]);
        }
    }

private:
    using links = link_lookup<Value, 8>;
    template <std::size_t Size>
    using vectors = std::array<vector, Size>;

    /// Decodes a node of 16 or more whose LLRs follow those of all lower levels.
    NUPGA_CALLED void descend(std::size_t node, std::size_t size, vector* bits) {
        const std::size_t half = size / 2;
        const vector* a = &d_llrs[size];
        const vector* b = a + half;
        vector* right = bits + half / 8;
        const auto left_llrs = [=](std::size_t start) NUPGA_INLINE {
            return [=](std::size_t i) NUPGA_INLINE { return f(a[start + i], b[start + i]); };
        };
        if (d_kinds[2 * node] == node_kind::frozen && !d_checks.receives(2 * node)) {
            if (d_margin.heeds(2 * node)) {
                store(half, left_llrs);
                weigh_frozen(2 * node, half, nullptr);
            }
            visit(2 * node + 1, half, right, [=](std::size_t start) NUPGA_INLINE {
                return [=](std::size_t i)
                           NUPGA_INLINE { return hn::SaturatedAdd(a[start + i], b[start + i]); };
            });
            for (std::size_t i = 0; i < half / 8; ++i) {
                bits[i] = right[i];
            }
            return;
        }
        visit(2 * node, half, bits, left_llrs);
        if (HWY_UNLIKELY(d_checks.receives(2 * node + 1))) {
            pass_parities(node, half, bits);
        }
        vector known = hn::Zero(tag());
        if (HWY_UNLIKELY(size == block_bits && d_kinds[node] == node_kind::linked)) {
            known = links::within_block(d_checks.link(node), bits[0]);
            remove_from_block(known, known);
        }
        visit(2 * node + 1, half, right, [=](std::size_t start) NUPGA_INLINE {
            return [=, left = bits[start / 8]](std::size_t i)
                       NUPGA_INLINE { return g(a[start + i], b[start + i], bit_in_sign(left, i)); };
        });
        right[0] = hn::Xor(right[0], known);
        for (std::size_t i = 0; i < half / 8; ++i) {
            bits[i] = hn::Xor(bits[i], right[i]);
        }
    }

    /// Completes the words of the right child's frozen bits with the left child's share.
    NUPGA_CALLED void pass_parities(std::size_t node, std::size_t half, vector* left) {
        vector* right = left + half / 8;
        for (std::size_t i = 0; !d_checks.receives(node) && i < half / 8; ++i) {
            right[i] = hn::Zero(tag());
        }
        if (d_kinds[node] == node_kind::linked) {
            d_links.add(
                d_checks.link(node), half, [=](std::size_t i) NUPGA_INLINE { return left[i]; },
                [=](std::size_t i) NUPGA_INLINE -> vector& { return right[i]; });
        }
    }

    /// Takes known code bits out of a block's LLRs, so that its frozen bits are zeros again.
    NUPGA_CALLED void remove_from_block(vector low, vector high) {
        vector* llrs = &d_llrs[block_bits];
        times<block_bits, true>([&](std::size_t i) NUPGA_INLINE {
            llrs[i] = flipped(llrs[i], bit_in_sign(i < 8 ? low : high, i % 8));
        });
    }

    NUPGA_CALLED void descend_receiving(std::size_t node, vector* bits) {
        const vector low = bits[0];
        const vector high = bits[1];
        remove_from_block(low, high);
        descend(node, block_bits, bits);
        bits[0] = hn::Xor(bits[0], low);
        bits[1] = hn::Xor(bits[1], high);
    }

    NUPGA_CALLED static void freeze_receiving(std::size_t size, vector* bits) {
        transform_blocks(size / 8, links::parts,
                         [bits](std::size_t to, std::size_t from)
                             NUPGA_INLINE { bits[to] = hn::Xor(bits[to], bits[from]); });
    }

    /// Decodes a child, and stores its LLRs only if they are needed. eight_from(start) is a
    /// function that gives the eight LLRs from there.
    template <class Source>
    HWY_INLINE void visit(std::size_t node, std::size_t size, vector* bits,
                          const Source& eight_from) {
        const node_kind kind = d_kinds[node];
        if (kind == node_kind::frozen && !d_margin.heeds(node)) {
            freeze(node, size, bits);
            return;
        }
        if (kind == node_kind::free && !d_margin.heeds(node)) {
            for (std::size_t start = 0; start < size; start += 8) {
                d_upcoming.step();
                bits[start / 8] = pack<8>(eight_from(start));
            }
            return;
        }
        store(size, eight_from);
        if (size == 8) {
            decide_eight(node, bits);
        } else if (kind == node_kind::free) {
            weigh_free(size, bits);
        } else if (kind == node_kind::frozen) {
            freeze(node, size, bits);
            weigh_frozen(node, size, d_checks.receives(node) ? bits : nullptr);
        } else if (HWY_UNLIKELY(d_checks.receives(node) && size == block_bits)) {
            descend_receiving(node, bits);
        } else {
            descend(node, size, bits);
        }
    }

    template <class Source>
    HWY_INLINE void store(std::size_t size, const Source& eight_from) {
        vector* HWY_RESTRICT child = &d_llrs[size];
        for (std::size_t start = 0; start < size; start += 8) {
            d_upcoming.step();
            const auto llr_at = eight_from(start);
            times<8, true>([&](std::size_t i) NUPGA_INLINE { child[start + i] = llr_at(i); });
        }
    }

    HWY_INLINE void freeze(std::size_t node, std::size_t size, vector* bits) {
        if (d_checks.receives(node)) {
            freeze_receiving(size, bits);
            return;
        }
        for (std::size_t i = 0; i < size / 8; ++i) {
            bits[i] = hn::Zero(tag());
        }
    }

    /// Decides a node of information bits from its stored LLRs, and lowers the margin.
    NUPGA_CALLED void weigh_free(std::size_t size, vector* bits) {
        auto lowered = d_margin;
        for (std::size_t start = 0; start < size; start += 8) {
            bits[start / 8] = pack<8>([&](std::size_t i) NUPGA_INLINE {
                const vector llr = d_llrs[size + start + i];
                lowered.decide(llr);
                return llr;
            });
        }
        d_margin = lowered;
    }

    /// Charges the margin for a frozen node's stored LLRs. Without bits, they are zeros.
    NUPGA_CALLED void weigh_frozen(std::size_t node, std::size_t size, const vector* bits) {
        vector cost = hn::Zero(tag());
        for (std::size_t start = 0; start < size; start += 8) {
            times<8, true>([&](std::size_t i) NUPGA_INLINE {
                const vector llr = d_llrs[size + start + i];
                cost = d_margin.with_zero(
                    cost, bits == nullptr ? llr : flipped(llr, bit_in_sign(bits[start / 8], i)));
            });
        }
        d_margin.freeze(node, cost);
    }

    NUPGA_CALLED void decide_eight(std::size_t node, vector* bits) {
        const vectors<8> decisions =
            decide<8>(node, gather<8>([&](std::size_t i) NUPGA_INLINE { return d_llrs[8 + i]; }));
        *bits = pack<8>([&](std::size_t i) NUPGA_INLINE { return decisions[i]; });
    }

    /// Decodes a node in registers. A decision is the sign of a lane.
    template <std::size_t Size>
    HWY_INLINE vectors<Size> decide(std::size_t node, const vectors<Size>& llrs) {
        const node_kind kind = d_kinds[node];
        if (kind == node_kind::free) {
            if (d_margin.heeds(node)) {
                times<Size, true>([&](std::size_t i) NUPGA_INLINE { d_margin.decide(llrs[i]); });
            }
            return gather<Size>([&](std::size_t i) NUPGA_INLINE { return llrs[i]; });
        }
        if (kind == node_kind::frozen) {
            if (d_margin.heeds(node)) {
                vector cost = hn::Zero(tag());
                times<Size, true>([&](std::size_t i)
                                      NUPGA_INLINE { cost = d_margin.with_zero(cost, llrs[i]); });
                d_margin.freeze(node, cost);
            }
            return gather<Size>([](std::size_t) NUPGA_INLINE { return hn::Zero(tag()); });
        }
        if constexpr (Size == 1) {
            return {d_margin.extend(d_tree, node, llrs[0],
                                    [this](int input) NUPGA_INLINE { return inputs()[input]; })};
        } else {
            constexpr std::size_t half = Size / 2;
            const auto left = decide<half>(2 * node, gather<half>([&](std::size_t i) NUPGA_INLINE {
                                               return f(llrs[i], llrs[half + i]);
                                           }));
            auto child = gather<half>(
                [&](std::size_t i) NUPGA_INLINE { return g(llrs[i], llrs[half + i], left[i]); });
            vector known = hn::Zero(tag());
            if (HWY_UNLIKELY(kind == node_kind::linked)) {
                known = links::within_block(
                    d_checks.link(node),
                    pack<half>([&](std::size_t i) NUPGA_INLINE { return left[i]; }));
                times<half, true>([&](std::size_t i) NUPGA_INLINE {
                    child[i] = flipped(child[i], bit_in_sign(known, i));
                });
            }
            auto right = decide<half>(2 * node + 1, child);
            if (HWY_UNLIKELY(kind == node_kind::linked)) {
                times<half, true>([&](std::size_t i) NUPGA_INLINE {
                    right[i] = hn::Xor(right[i], bit_in_sign(known, i));
                });
            }
            return gather<Size>([&](std::size_t i) NUPGA_INLINE {
                return i < half ? hn::Xor(left[i], right[i]) : right[i - half];
            });
        }
    }

    template <std::size_t Size, class Source>
    static HWY_INLINE vectors<Size> gather(const Source& at) {
        vectors<Size> result;
        times<Size, true>([&](std::size_t i) NUPGA_INLINE { result[i] = at(i); });
        return result;
    }

    template <std::size_t Size, class Source>
    static HWY_INLINE vector pack(const Source& decision_at) {
        vector bits = hn::Zero(tag());
        times<Size, true>([&](std::size_t i) NUPGA_INLINE {
            bits = hn::Sub(hn::Add(bits, bits), hn::BroadcastSignBit(decision_at(Size - 1 - i)));
        });
        return bits;
    }

    static HWY_INLINE vector bit_in_sign(vector bits, std::size_t index) {
        // A shift of byte pairs is a single instruction, and brings the same bit to each sign.
        const auto pairs = hn::BitCast(hn::Repartition<std::uint16_t, tag>(), bits);
        const auto distance = static_cast<int>(8 * sizeof(Value) - 1 - index);
        return hn::BitCast(tag(), hn::ShiftLeftSame(pairs, distance));
    }

    margin<tag> d_margin;
    const decoding_tree& d_tree;
    const node_kind* d_kinds;
    const parity_links& d_checks;
    vector_array<vector> d_llrs;
    vector_array<vector> d_bits;
    links d_links;
    prefetcher d_upcoming;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
