#include "bits/bytes.h"

#include "simd/targets.h"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bits/bytes.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using byte_tag = hn::ScalableTag<std::uint8_t>;
constexpr std::size_t byte_lanes = hn::MaxLanes(byte_tag());

/// Returns the bytes ORed together, lane by lane.
HWY_INLINE hn::Vec<byte_tag> pack_word(const std::uint8_t* bytes, word* bits) {
    const byte_tag d;
    auto seen = hn::Zero(d);
    for (std::size_t i = 0; i < word_bits; i += byte_lanes) {
        const auto values = hn::LoadU(d, bytes + i);
        seen = hn::Or(seen, values);
        hn::StoreMaskBits(d, hn::TestBit(values, hn::Set(d, 1)),
                          reinterpret_cast<std::uint8_t*>(bits) + i / 8);
    }
    return seen;
}

HWY_INLINE void unpack_word(const word* bits, std::uint8_t* bytes) {
    const byte_tag d;
    for (std::size_t i = 0; i < word_bits; i += byte_lanes) {
        const auto ones = hn::LoadMaskBits(d, reinterpret_cast<const std::uint8_t*>(bits) + i / 8);
        hn::StoreU(hn::IfThenElseZero(ones, hn::Set(d, 1)), d, bytes + i);
    }
}

bool pack(const std::uint8_t* bytes, std::size_t count, word* bits) {
    const byte_tag d;
    auto seen = hn::Zero(d);
    for (; count >= word_bits; count -= word_bits, bytes += word_bits) {
        seen = hn::Or(seen, pack_word(bytes, bits++));
    }
    if (count != 0) {
        std::array<std::uint8_t, word_bits> tail{};
        std::copy_n(bytes, count, tail.begin());
        seen = hn::Or(seen, pack_word(tail.data(), bits));
    }
    return hn::AllTrue(d, hn::Eq(hn::AndNot(hn::Set(d, 1), seen), hn::Zero(d)));
}

void unpack(const word* bits, std::size_t count, std::uint8_t* bytes) {
    for (; count >= word_bits; count -= word_bits, bytes += word_bits) {
        unpack_word(bits++, bytes);
    }
    if (count != 0) {
        std::array<std::uint8_t, word_bits> tail{};
        unpack_word(bits, tail.data());
        std::copy_n(tail.begin(), count, bytes);
    }
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(pack);
HWY_EXPORT(unpack);

bool pack_bits(const std::uint8_t* bytes, std::size_t count, word* bits) {
    return HWY_DYNAMIC_DISPATCH(pack)(bytes, count, bits);
}

void unpack_bits(const word* bits, std::size_t count, std::uint8_t* bytes) {
    HWY_DYNAMIC_DISPATCH(unpack)(bits, count, bytes);
}

} // namespace gr::nupga
#endif
