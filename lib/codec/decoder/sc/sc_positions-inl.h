// Highway includes this once for each target.
#if defined(NUPGA_SC_POSITIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_SC_POSITIONS_INL_H
#undef NUPGA_SC_POSITIONS_INL_H
#else
#define NUPGA_SC_POSITIONS_INL_H
#endif

#include "decoder/decoding_tree.h"
#include "decoder/link_lookup-inl.h"
#include "decoder/min_sum-inl.h"
#include "decoder/sc/margin-inl.h"
#include "simd/transpose-inl.h"

#include <limits>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Successive cancellation of one frame, with a position in each lane. A decision is the sign of a
/// lane. It takes the same steps as sc_frames, and so rounds and saturates alike.
template <class Value>
class sc_positions {
public:
    sc_positions(const decoding_tree& tree, const doubt_rule& rule)
        : d_margin(rule), d_tree(tree), d_kinds(tree.kinds()), d_checks(tree.checks()),
          d_llrs(aligned_array<Value>(tree.size() + tree.inputs() + padding)),
          d_decisions(aligned_array<Value>(tree.size() + padding)),
          d_frozen_words(d_checks.empty() ? 0 : tree.size() / block_bits),
          d_left_nibbles(d_frozen_words.size() / 2) {
        for (const int position : tree.known_zeros()) {
            inputs()[position] = std::numeric_limits<Value>::max();
        }
    }

    /// Inputs that are never written stay known zeros or erasures.
    [[nodiscard]] Value* inputs() const { return d_llrs.get() + d_tree.size(); }
    /// The codeword, followed by padding.
    [[nodiscard]] const Value* decisions() const { return d_decisions.get(); }
    /// Each lane has seen some of the information bits, so the least margin counts.
    [[nodiscard]] bool doubts() const { return d_margin.doubts() != 0; }

    NUPGA_CALLED void decode() {
        d_margin.reset();
        std::fill(d_frozen_words.begin(), d_frozen_words.end(), 0);
        if (d_kinds[1] == node_kind::free) {
            std::copy_n(inputs(), d_tree.size(), d_decisions.get());
        } else {
            start<large>();
        }
    }

private:
    static constexpr std::size_t padding = 64;
    static constexpr std::size_t in_register = per_block<Value>;
    using register_tag = hn::Full128<Value>;
    using values = hn::Vec<register_tag>;

    /// As a template argument, this stands for any size whose halves fill the widest vectors.
    static constexpr std::size_t large = 128;

    template <std::size_t Size>
    void start() {
        if (d_tree.size() >= Size) {
            descend<Size>(1, d_tree.size(), d_decisions.get());
        } else if constexpr (Size > 2) {
            start<Size / 2>();
        }
    }

    /// Decodes a node whose LLRs follow those of all lower levels.
    template <std::size_t Size>
    NUPGA_CALLED void descend(std::size_t node, std::size_t size, Value* decisions) {
        const std::size_t half = (Size == large ? size : Size) / 2;
        const Value* a = d_llrs.get() + 2 * half;
        if constexpr (Size <= in_register) {
            hn::Store(decide<Size>(node, hn::LoadU(register_tag(), a)), register_tag(), decisions);
        } else {
            const hn::CappedTag<Value, Size / 2> d;
            const Value* b = a + half;
            const auto at = [d](const Value* from) NUPGA_INLINE { return hn::Load(d, from); };

            visit<Size / 2>(2 * node, half, decisions,
                            [&](std::size_t i) NUPGA_INLINE { return f(at(a + i), at(b + i)); });
            unsigned known = 0;
            if (HWY_UNLIKELY(d_kinds[node] == node_kind::linked)) {
                if constexpr (Size == block_bits) {
                    known = d_checks.link(node).within_block(signs(d, at(decisions))) * 0x101U;
                    remove_from_block(known);
                } else {
                    pass_parities(node, half, decisions);
                }
            }
            visit<Size / 2>(2 * node + 1, half, decisions + half, [&](std::size_t i) NUPGA_INLINE {
                return g(at(a + i), at(b + i), at(decisions + i));
            });
            for (std::size_t i = 0; i < half; i += hn::Lanes(d)) {
                hn::Store(hn::Xor(at(decisions + i), at(decisions + half + i)), d, decisions + i);
            }
            if (HWY_UNLIKELY(known != 0)) {
                add_to_block(known, decisions);
            }
        }
    }

    /// Decodes a child whose LLRs come from llr_at, and computes them only if they are needed.
    template <std::size_t Size, class Source>
    HWY_INLINE void visit(std::size_t node, std::size_t size, Value* decisions,
                          const Source& llr_at) {
        const hn::CappedTag<Value, Size> d;
        const node_kind kind = d_kinds[node];
        if (kind == node_kind::frozen) {
            for (std::size_t i = 0; i < size; i += hn::Lanes(d)) {
                hn::Store(hn::Zero(d), d, decisions + i);
            }
            if (HWY_UNLIKELY(d_checks.receives(node))) {
                freeze_receiving(size, decisions);
            }
            if (HWY_LIKELY(!d_margin.heeds(node))) {
                return;
            }
        }
        Value* target = kind == node_kind::free ? decisions : d_llrs.get() + size;
        for (std::size_t i = 0; i < size; i += hn::Lanes(d)) {
            hn::Store(llr_at(i), d, target + i);
        }
        if (kind == node_kind::free || kind == node_kind::frozen) {
            if (HWY_UNLIKELY(d_margin.heeds(node))) {
                weigh(node, size, target, decisions);
            }
            return;
        }
        if (HWY_UNLIKELY(Size == block_bits && d_checks.receives(node))) {
            const unsigned known = *frozen_words_at(decisions);
            remove_from_block(known);
            descend<Size>(node, size, decisions);
            add_to_block(known, decisions);
        } else if (2 * Size == large && size >= large) {
            descend<large>(node, size, decisions);
        } else {
            descend<Size>(node, size, decisions);
        }
    }

    /// Brings the margin past a node of one kind of bits.
    NUPGA_CALLED void weigh(std::size_t node, std::size_t size, const Value* llrs,
                            const Value* decisions) {
        const register_tag d;
        if (d_kinds[node] == node_kind::free) {
            for (std::size_t i = 0; i < size; i += in_register) {
                d_margin.decide(hn::Load(d, llrs + i));
            }
            return;
        }
        values cost = hn::Zero(d);
        for (std::size_t i = 0; i < size; i += in_register) {
            cost = d_margin.with_zero(cost,
                                      flipped(hn::Load(d, llrs + i), hn::Load(d, decisions + i)));
        }
        d_margin.freeze(node, total<in_register>(cost));
    }

    /// The sum of each Size lanes, in all of them.
    template <std::size_t Size>
    static HWY_INLINE values total(values costs) {
        if constexpr (Size == 1) {
            return costs;
        } else {
            const hn::Full128<std::uint8_t> d8;
            const auto partners = hn::Xor(hn::Iota(d8, 0), hn::Set(d8, Size / 2 * sizeof(Value)));
            return total<Size / 2>(hn::SaturatedAdd(
                costs, hn::TableLookupBytes(costs, hn::BitCast(register_tag(), partners))));
        }
    }

    /// Decodes a node in a register. Below the top, nodes fill it with copies of themselves.
    template <std::size_t Size>
    HWY_INLINE values decide(std::size_t node, values llrs) {
        const register_tag d;
        const node_kind kind = d_kinds[node];
        if (kind == node_kind::free) {
            if (HWY_UNLIKELY(d_margin.heeds(node))) {
                d_margin.decide(llrs);
            }
            return llrs;
        }
        if (kind == node_kind::frozen) {
            if (HWY_UNLIKELY(d_margin.heeds(node))) {
                d_margin.freeze(node, total<Size>(d_margin.with_zero(hn::Zero(d), llrs)));
            }
            return hn::Zero(d);
        }
        if constexpr (Size == 1) {
            return d_margin.extend(d_tree, node, llrs, [&](int input) NUPGA_INLINE {
                return hn::Set(d, inputs()[input]);
            });
        } else {
            constexpr std::size_t half = Size / 2;
            const hn::Full128<std::uint8_t> d8;
            const auto half_bytes = hn::Set(d8, half * sizeof(Value));
            const auto in_half = hn::And(hn::Iota(d8, 0), hn::Set(d8, half * sizeof(Value) - 1));
            values a = hn::TableLookupBytes(llrs, hn::BitCast(d, in_half));
            values b = hn::TableLookupBytes(llrs, hn::BitCast(d, hn::Or(in_half, half_bytes)));
            const values left = decide<half>(2 * node, f(a, b));
            values sum = hn::IfThenZeroElse(hn::TestBit(hn::Iota(d, 0), hn::Set(d, half)), left);
            values child = g(a, b, left);
            if (HWY_UNLIKELY(kind == node_kind::linked)) {
                constexpr unsigned all_of_half = (1U << half) - 1;
                const unsigned once =
                    d_checks.link(node).within_block(signs(d, left) & all_of_half);
                const values known = spread(d, once * (0xFFFFU / all_of_half));
                child = Size == block_bits ? g(flipped(a, known), flipped(b, known), left)
                                           : flipped(child, known);
                sum = hn::Xor(sum, known);
            }
            return hn::Xor(sum, decide<half>(2 * node + 1, child));
        }
    }

    template <class D>
    static HWY_INLINE unsigned signs(D d, hn::Vec<D> decisions) {
        return mask_bits(d, hn::Lt(decisions, hn::Zero(d)));
    }

    template <class D>
    static HWY_INLINE hn::Vec<D> spread(D d, std::uint64_t bits) {
        return hn::VecFromMask(d,
                               hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(&bits)));
    }

    /// Calls visit(tag, index) for the vectors of a block.
    template <class Visit>
    static HWY_INLINE void for_block(const Visit& visit) {
        const hn::CappedTag<Value, block_bits> d;
        for (std::size_t i = 0; i < block_bits; i += hn::Lanes(d)) {
            visit(d, i);
        }
    }

    /// Takes known code bits out of a block's LLRs, so that its frozen bits are zeros again.
    HWY_INLINE void remove_from_block(unsigned known) {
        Value* llrs = d_llrs.get() + block_bits;
        for_block([=](auto d, std::size_t i) NUPGA_INLINE {
            hn::Store(flipped(hn::Load(d, llrs + i), spread(d, known >> i)), d, llrs + i);
        });
    }

    static HWY_INLINE void add_to_block(unsigned known, Value* decisions) {
        for_block([=](auto d, std::size_t i) NUPGA_INLINE {
            hn::Store(hn::Xor(hn::Load(d, decisions + i), spread(d, known >> i)), d, decisions + i);
        });
    }

    std::uint16_t* frozen_words_at(const Value* decisions) {
        return &d_frozen_words[(decisions - d_decisions.get()) / block_bits];
    }

    template <class Word>
    static HWY_INLINE void transform(Word* words, std::size_t count) {
        transform_blocks(count, 1, [words](std::size_t to, std::size_t from) NUPGA_INLINE {
            words[to] ^= words[from];
        });
    }

    NUPGA_CALLED void freeze_receiving(std::size_t size, Value* decisions) {
        std::uint16_t* words = frozen_words_at(decisions);
        transform(words, size / block_bits);
        for (std::size_t i = 0; i < size / block_bits; ++i) {
            add_to_block(words[i], decisions + i * block_bits);
        }
    }

    NUPGA_CALLED void pass_parities(std::size_t node, std::size_t half, const Value* left) {
        for (std::size_t block = 0; block < half / block_bits; ++block) {
            unsigned bits = 0;
            for_block([&](auto d, std::size_t i) NUPGA_INLINE {
                bits |= signs(d, hn::Load(d, left + block * block_bits + i)) << i;
            });
            bits = (bits | bits << 8U) & 0x00FF00FFU;
            d_left_nibbles[block] = (bits | bits << 4U) & 0x0F0F0F0FU;
        }
        transform(d_left_nibbles.data(), half / block_bits);
        d_checks.link(node).add(reinterpret_cast<const std::uint8_t*>(d_left_nibbles.data()),
                                frozen_words_at(left + half));
    }

    margin<register_tag> d_margin;
    const decoding_tree& d_tree;
    const node_kind* d_kinds;
    const parity_links& d_checks;
    aligned_pointer<Value> d_llrs;
    aligned_pointer<Value> d_decisions;
    /// For each block, what earlier ones have added to its word so far.
    std::vector<std::uint16_t> d_frozen_words;
    /// Each block's four nibbles, in a byte each.
    std::vector<std::uint32_t> d_left_nibbles;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
