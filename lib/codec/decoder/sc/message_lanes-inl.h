// Highway includes this once for each target.
#if defined(NUPGA_MESSAGE_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_MESSAGE_LANES_INL_H
#undef NUPGA_MESSAGE_LANES_INL_H
#else
#define NUPGA_MESSAGE_LANES_INL_H
#endif

#include "bits/packed_bits.h"
#include "decoder/link_lookup-inl.h"
#include "decoder/sc/message_terms.h"
#include "simd/transpose-inl.h"

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Reads the payloads and checks the CRCs of codewords that lie one in each lane, eight bits of
/// them in each vector.
template <class Value>
class message_lanes {
public:
    using tag = hn::ScalableTag<Value>;
    using vector = hn::Vec<tag>;

    explicit message_lanes(const code& polar_code)
        : d_fields(polar_code.description()), d_sums(message_terms(polar_code)),
          d_payload_bytes((polar_code.payload() + 7) / 8), d_bytes(round_up(d_payload_bytes, 16)),
          d_pitch((d_bytes.size() + 16) / sizeof(Value)), d_rows(d_pitch * hn::MaxLanes(tag())) {}

    /// Overwrites the codewords.
    NUPGA_CALLED void read(vector* codewords) {
        if (!d_fields.systematic) {
            transform_blocks(d_fields.mother_length / 8, 1,
                             [codewords](std::size_t to, std::size_t from) NUPGA_INLINE {
                                 codewords[to] = hn::Xor(codewords[to], codewords[from]);
                             });
        }
        for (std::size_t i = 0; i < d_payload_bytes; ++i) {
            d_bytes[i] = sum(d_sums[i], codewords);
        }
        vector wrong = hn::Zero(tag());
        std::uint32_t mask = d_fields.crc_mask;
        for (std::size_t i = d_payload_bytes; i < d_sums.size(); ++i, mask >>= 8U) {
            const vector due = hn::Set(tag(), static_cast<Value>(mask & 0xFFU));
            wrong = hn::Or(wrong, hn::Xor(sum(d_sums[i], codewords), due));
        }
        d_passes = mask_bits(tag(), hn::Eq(wrong, hn::Zero(tag())));
        collect_rows();
    }

    /// Copies a lane's payload, and returns the CRC's verdict.
    bool take(std::size_t lane, word* message) const {
        std::memcpy(message, &d_rows[lane * d_pitch], round_up(d_payload_bytes, sizeof(word)));
        return (d_passes >> lane & 1U) != 0;
    }

private:
    static constexpr std::size_t side = per_block<Value>;

    static HWY_INLINE vector sum(const std::vector<message_term>& terms, const vector* codewords) {
        const hn::Repartition<std::uint8_t, tag> d8;
        auto total = hn::Zero(d8);
        for (const message_term& term : terms) {
            const auto bits = hn::BitCast(d8, codewords[term.source]);
            const auto low = hn::TableLookupBytes(hn::LoadDup128(d8, term.by_nibble[0].data()),
                                                  hn::And(bits, hn::Set(d8, 15)));
            const auto high = hn::TableLookupBytes(hn::LoadDup128(d8, term.by_nibble[1].data()),
                                                   hn::ShiftRight<4>(bits));
            total = hn::Xor(total, hn::Xor(low, high));
        }
        return hn::BitCast(tag(), total);
    }

    NUPGA_CALLED void collect_rows() {
        for (std::size_t start = 0; start * sizeof(Value) < d_bytes.size(); start += side) {
            const vector* bytes = &d_bytes[start * sizeof(Value)];
            Value* to = &d_rows[start];
            const std::size_t pitch = d_pitch;
            transpose<Value>(
                [=](std::size_t i) NUPGA_INLINE {
                    if constexpr (sizeof(Value) == 1) {
                        return bytes[i];
                    } else {
                        return hn::Or(bytes[2 * i], hn::ShiftLeft<8>(bytes[2 * i + 1]));
                    }
                },
                [=](std::size_t i, vector bits)
                    NUPGA_INLINE { store_blocks(bits, tag(), to + i * pitch, side * pitch); });
        }
    }

    const code_description& d_fields;
    std::vector<std::vector<message_term>> d_sums;
    std::size_t d_payload_bytes;
    vector_array<vector> d_bytes;
    std::size_t d_pitch;
    std::vector<Value> d_rows;
    std::uint64_t d_passes = 0;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
