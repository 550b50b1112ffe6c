// Highway includes this once for each target.
#if defined(NUPGA_SC_POSITIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_SC_POSITIONS_INL_H
#undef NUPGA_SC_POSITIONS_INL_H
#else
#define NUPGA_SC_POSITIONS_INL_H
#endif

#include "decoder/decoding_tree.h"
#include "decoder/min_sum-inl.h"
#include "simd/aligned_array.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Successive cancellation on the eight-bit LLRs of one frame, with a position in each lane. A
/// decision is the sign of a byte.
class sc_positions {
public:
    explicit sc_positions(const decoding_tree& tree)
        : d_tree(tree), d_kinds(tree.kinds()),
          d_llrs(aligned_array<std::int8_t>(tree.size() + tree.inputs() + padding)),
          d_decisions(aligned_array<std::int8_t>(tree.size() + padding)) {
        for (const int position : tree.known_zeros()) {
            inputs()[position] = 127;
        }
    }

    /// Inputs that are never written stay known zeros or erasures.
    [[nodiscard]] std::int8_t* inputs() const { return d_llrs.get() + d_tree.size(); }
    /// The codeword, followed by padding.
    [[nodiscard]] const std::int8_t* decisions() const { return d_decisions.get(); }

    void decode() {
        if (d_kinds[1] == node_kind::free) {
            std::copy_n(inputs(), d_tree.size(), d_decisions.get());
        } else {
            start<max_length>();
        }
    }

private:
    static constexpr std::size_t padding = 64;
    using block_tag = hn::Full128<std::int8_t>;
    using block = hn::Vec<block_tag>;

    template <std::size_t Size>
    void start() {
        if (d_tree.size() == Size) {
            descend<Size>(1, d_decisions.get());
        } else if constexpr (Size > 2) {
            start<Size / 2>();
        }
    }

    /// Decodes a node whose LLRs follow those of all lower levels.
    template <std::size_t Size>
    HWY_NOINLINE void descend(std::size_t node, std::int8_t* HWY_RESTRICT decisions) {
        const std::int8_t* HWY_RESTRICT a = d_llrs.get() + Size;
        if constexpr (Size <= 16) {
            hn::Store(decide<Size>(node, hn::LoadU(block_tag(), a)), block_tag(), decisions);
        } else {
            constexpr std::size_t half = Size / 2;
            const hn::CappedTag<std::int8_t, half> d;
            const std::int8_t* HWY_RESTRICT b = a + half;
            const auto at = [d](const std::int8_t* from) NUPGA_INLINE { return hn::Load(d, from); };

            visit<half>(2 * node, decisions,
                        [&](std::size_t i) NUPGA_INLINE { return f(at(a + i), at(b + i)); });
            visit<half>(2 * node + 1, decisions + half, [&](std::size_t i) NUPGA_INLINE {
                return g(at(a + i), at(b + i), at(decisions + i));
            });
            for (std::size_t i = 0; i < half; i += hn::Lanes(d)) {
                hn::Store(hn::Xor(at(decisions + i), at(decisions + half + i)), d, decisions + i);
            }
        }
    }

    /// Decodes a child whose LLRs come from llr_at, and computes them only if they are needed.
    template <std::size_t Size, class Source>
    HWY_INLINE void visit(std::size_t node, std::int8_t* decisions, const Source& llr_at) {
        const hn::CappedTag<std::int8_t, Size> d;
        const node_kind kind = d_kinds[node];
        if (kind == node_kind::frozen) {
            for (std::size_t i = 0; i < Size; i += hn::Lanes(d)) {
                hn::Store(hn::Zero(d), d, decisions + i);
            }
            return;
        }
        std::int8_t* target = kind == node_kind::free ? decisions : d_llrs.get() + Size;
        for (std::size_t i = 0; i < Size; i += hn::Lanes(d)) {
            hn::Store(llr_at(i), d, target + i);
        }
        if (kind != node_kind::free) {
            descend<Size>(node, decisions);
        }
    }

    /// Decodes a node in a register. Below the top, nodes fill it with copies of themselves.
    template <std::size_t Size>
    HWY_INLINE block decide(std::size_t node, block llrs) {
        const block_tag d;
        const node_kind kind = d_kinds[node];
        if (kind == node_kind::free) {
            return llrs;
        }
        if (kind == node_kind::frozen) {
            return hn::Zero(d);
        }
        if constexpr (Size == 1) {
            for (const int input : d_tree.leaf(node).extensions) {
                llrs = hn::SaturatedAdd(llrs, hn::Set(d, inputs()[input]));
            }
            return llrs;
        } else {
            const block lane = hn::Iota(d, 0);
            const block half = hn::Set(d, Size / 2);
            const block in_half = hn::And(lane, hn::Set(d, Size / 2 - 1));
            const block a = hn::TableLookupBytes(llrs, in_half);
            const block b = hn::TableLookupBytes(llrs, hn::Or(in_half, half));
            const block left = decide<Size / 2>(2 * node, f(a, b));
            const block right = decide<Size / 2>(2 * node + 1, g(a, b, left));
            return hn::Xor(right, hn::IfThenZeroElse(hn::TestBit(lane, half), left));
        }
    }

    const decoding_tree& d_tree;
    const node_kind* d_kinds;
    aligned_pointer<std::int8_t> d_llrs;
    aligned_pointer<std::int8_t> d_decisions;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
