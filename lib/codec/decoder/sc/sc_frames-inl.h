// Highway includes this once for each target.
#if defined(NUPGA_SC_FRAMES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_SC_FRAMES_INL_H
#undef NUPGA_SC_FRAMES_INL_H
#else
#define NUPGA_SC_FRAMES_INL_H
#endif

#include "bits/packed_bits.h"
#include "decoder/decoding_tree.h"
#include "decoder/min_sum-inl.h"
#include "decoder/prefetcher.h"
#include "simd/vectors-inl.h"

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Successive cancellation on eight-bit LLRs, with a frame in each lane. Code bits are packed
/// eight to a lane, the first in the lowest bit.
class sc_frames {
public:
    using tag = hn::ScalableTag<std::int8_t>;
    using vector = hn::Vec<tag>;

    explicit sc_frames(const decoding_tree& tree)
        : d_tree(tree), d_kinds(tree.kinds()), d_llrs(tree.size() + tree.inputs()),
          d_bits(round_up(tree.size(), 128) / 8) {
        for (const int position : tree.known_zeros()) {
            inputs()[position] = hn::Set(tag(), 127);
        }
    }

    /// Inputs that are never written stay known zeros or erasures.
    [[nodiscard]] vector* inputs() const { return &d_llrs[d_tree.size()]; }
    /// The codewords, padded with zeros to a multiple of 128 bits.
    [[nodiscard]] const vector* codewords() const { return &d_bits[0]; }

    void decode(prefetcher upcoming) {
        d_upcoming = upcoming;
        const vector* llrs = inputs();
        const auto input = [llrs](std::size_t i) NUPGA_INLINE { return llrs[i]; };
        if (d_tree.size() > 8 && d_kinds[1] == node_kind::free) {
            for (std::size_t i = 0; i < d_tree.size() / 8; ++i) {
                d_bits[i] = pack<8>([=](std::size_t k) NUPGA_INLINE { return llrs[8 * i + k]; });
            }
        } else if (d_tree.size() > 8) {
            descend(1, d_tree.size(), &d_bits[0]);
        } else if (d_tree.size() == 8) {
            d_bits[0] = decide_packed<8>(1, input);
        } else if (d_tree.size() == 4) {
            d_bits[0] = decide_packed<4>(1, input);
        } else {
            d_bits[0] = decide_packed<2>(1, input);
        }
    }

private:
    template <std::size_t Size>
    using vectors = std::array<vector, Size>;

    /// Decodes a node of 16 or more whose LLRs follow those of all lower levels.
    HWY_NOINLINE void descend(std::size_t node, std::size_t size, vector* HWY_RESTRICT bits) {
        const std::size_t half = size / 2;
        const vector* HWY_RESTRICT a = &d_llrs[size];
        const vector* HWY_RESTRICT b = a + half;
        vector* HWY_RESTRICT right = bits + half / 8;
        if (d_kinds[2 * node] == node_kind::frozen) {
            visit(2 * node + 1, half, right, [=](std::size_t start) NUPGA_INLINE {
                return [=](std::size_t i)
                           NUPGA_INLINE { return hn::SaturatedAdd(a[start + i], b[start + i]); };
            });
            for (std::size_t i = 0; i < half / 8; ++i) {
                bits[i] = right[i];
            }
            return;
        }
        visit(2 * node, half, bits, [=](std::size_t start) NUPGA_INLINE {
            return [=](std::size_t i) NUPGA_INLINE { return f(a[start + i], b[start + i]); };
        });
        visit(2 * node + 1, half, right, [=](std::size_t start) NUPGA_INLINE {
            return [=, left = hn::BitCast(pair_tag(), bits[start / 8])](std::size_t i)
                       NUPGA_INLINE {
                           // A wider shift is a single instruction, and brings the same bit to each
                           // sign.
                           const auto shifted = hn::ShiftLeftSame(left, static_cast<int>(7 - i));
                           return g(a[start + i], b[start + i], hn::BitCast(tag(), shifted));
                       };
        });
        for (std::size_t i = 0; i < half / 8; ++i) {
            bits[i] = hn::Xor(bits[i], right[i]);
        }
    }

    /// Decodes a child, and stores its LLRs only if they are needed. eight_from(start) is a
    /// function that gives the eight LLRs from there.
    template <class Source>
    HWY_INLINE void visit(std::size_t node, std::size_t size, vector* bits,
                          const Source& eight_from) {
        const node_kind kind = d_kinds[node];
        if (kind == node_kind::frozen) {
            for (std::size_t start = 0; start < size; start += 8) {
                bits[start / 8] = hn::Zero(tag());
            }
        } else if (kind == node_kind::free) {
            for (std::size_t start = 0; start < size; start += 8) {
                d_upcoming.step();
                bits[start / 8] = pack<8>(eight_from(start));
            }
        } else if (size == 8) {
            d_upcoming.step();
            bits[0] = decide_packed<8>(node, eight_from(0));
        } else {
            vector* HWY_RESTRICT child = &d_llrs[size];
            for (std::size_t start = 0; start < size; start += 8) {
                d_upcoming.step();
                const auto llr_at = eight_from(start);
                times<8, true>([&](std::size_t i) NUPGA_INLINE { child[start + i] = llr_at(i); });
            }
            descend(node, size, bits);
        }
    }

    template <std::size_t Size, class Source>
    HWY_INLINE vector decide_packed(std::size_t node, const Source& llr_at) {
        const vectors<Size> decisions = decide<Size>(node, gather<Size>(llr_at));
        return pack<Size>([&](std::size_t i) NUPGA_INLINE { return decisions[i]; });
    }

    /// Decodes a node in registers. A decision is the sign of a lane.
    template <std::size_t Size>
    HWY_INLINE vectors<Size> decide(std::size_t node, const vectors<Size>& llrs) {
        const node_kind kind = d_kinds[node];
        if (kind == node_kind::free) {
            return gather<Size>([&](std::size_t i) NUPGA_INLINE { return llrs[i]; });
        }
        if (kind == node_kind::frozen) {
            return gather<Size>([](std::size_t) NUPGA_INLINE { return hn::Zero(tag()); });
        }
        if constexpr (Size == 1) {
            vector llr = llrs[0];
            for (const int input : d_tree.leaf(node).extensions) {
                llr = hn::SaturatedAdd(llr, inputs()[input]);
            }
            return {llr};
        } else {
            constexpr std::size_t half = Size / 2;
            const auto left = decide<half>(2 * node, gather<half>([&](std::size_t i) NUPGA_INLINE {
                                               return f(llrs[i], llrs[half + i]);
                                           }));
            const auto right =
                decide<half>(2 * node + 1, gather<half>([&](std::size_t i) NUPGA_INLINE {
                                 return g(llrs[i], llrs[half + i], left[i]);
                             }));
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

    using pair_tag = hn::Repartition<std::uint16_t, tag>;

    const decoding_tree& d_tree;
    const node_kind* d_kinds;
    vector_array<vector> d_llrs;
    vector_array<vector> d_bits;
    prefetcher d_upcoming;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
