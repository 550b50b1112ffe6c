// Highway includes this once for each target.
#if defined(NUPGA_LINK_LOOKUP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_LINK_LOOKUP_INL_H
#undef NUPGA_LINK_LOOKUP_INL_H
#else
#define NUPGA_LINK_LOOKUP_INL_H
#endif

#include "decoder/parity_links.h"
#include "simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Turns a node's code bits into the words of its blocks, or back. add(to, from) adds two of its
/// count parts, of which a block has step.
template <class Add>
HWY_INLINE void transform_blocks(std::size_t count, std::size_t step, const Add& add) {
    for (std::size_t half = count / 2; half >= step; half /= 2) {
        for (std::size_t i = 0; i < count; i = (i + half + 1) & ~half) {
            add(i, i + half);
        }
    }
}

/// Evaluates parity links in every lane of a vector. A lane holds LaneBits code bits, the first in
/// its lowest bit.
template <class Lane, std::size_t LaneBits>
class link_lookup {
public:
    using tag = hn::ScalableTag<Lane>;
    using vector = hn::Vec<tag>;

    /// Vectors that hold a block.
    static constexpr std::size_t parts = block_bits / LaneBits;

    explicit link_lookup(std::size_t largest_child) : d_nibbles(largest_child / 4) {}

    /// What the left child of a node no larger than a block adds to the right child's code bits.
    static HWY_INLINE vector within_block(const parity_link& link, vector left) {
        const parity_link::target& only = link.targets[0];
        vector sum = hn::Zero(tag());
        for (std::size_t i = 0; i < only.nibbles.size(); ++i) {
            sum = hn::Xor(sum, look_up(only.tables[i], nibble_of(left, only.nibbles[i])));
        }
        return sum;
    }

    /// Adds to right(i), the words of the right child's blocks, what is due from left(i), the code
    /// bits of a left child of size bits.
    template <class Left, class Right>
    HWY_INLINE void add(const parity_link& link, std::size_t size, const Left& left,
                        const Right& right) const {
        constexpr std::size_t step = LaneBits / 4;
        vector* HWY_RESTRICT nibbles = &d_nibbles[0];
        const std::size_t count = size / LaneBits;
        for (std::size_t i = 0; i < count; ++i) {
            nibbles[step * i] = left(i);
        }
        transform_blocks(count, parts, [=](std::size_t to, std::size_t from) NUPGA_INLINE {
            nibbles[step * to] = hn::Xor(nibbles[step * to], nibbles[step * from]);
        });
        for (std::size_t i = 0; i < count; ++i) {
            const vector bits = nibbles[step * i];
            times<step, true>([&](std::size_t k)
                                  NUPGA_INLINE { nibbles[step * i + k] = nibble_of(bits, k); });
        }
        for (const parity_link::target& target : link.targets) {
            const auto share = [&](std::size_t i) NUPGA_INLINE {
                return look_up(target.tables[i], nibbles[target.nibbles[i]]);
            };
            // In pairs, so that the running sum does not set the pace.
            const std::size_t terms = target.nibbles.size();
            vector sum = terms % 2 == 0 ? hn::Zero(tag()) : share(0);
            for (std::size_t i = terms % 2; i < terms; i += 2) {
                sum = hn::Xor(sum, hn::Xor(share(i), share(i + 1)));
            }
            if constexpr (LaneBits > 8) {
                sum = hn::ShiftLeftSame(sum, static_cast<int>(target.byte % 2 * 8));
            }
            vector& bits = right(8 * target.byte / LaneBits);
            bits = hn::Xor(bits, sum);
        }
    }

private:
    static HWY_INLINE vector nibble_of(vector bits, std::size_t index) {
        const hn::Repartition<std::uint16_t, tag> pairs;
        const auto shifted =
            hn::ShiftRightSame(hn::BitCast(pairs, bits), static_cast<int>(4 * index));
        return hn::And(hn::BitCast(tag(), shifted), hn::Set(tag(), 15));
    }

    /// The high byte of a sixteen-bit lane looks up the first entry, which is zero.
    static HWY_INLINE vector look_up(const parity_link::table& table, vector nibbles) {
        return hn::TableLookupBytes(
            hn::LoadDup128(hn::Repartition<std::uint8_t, tag>(), table.data()), nibbles);
    }

    vector_array<vector> d_nibbles;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
