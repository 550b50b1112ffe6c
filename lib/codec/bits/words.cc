#include "bits/words.h"

#include "simd/targets.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bits/words.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Replaces the words by change(tag, vector, index), in the widest vectors that they fill.
template <class Change>
HWY_INLINE void change_words(word* bits, std::size_t words, const Change& change) {
    const auto loop = [&](auto d) NUPGA_INLINE {
        for (std::size_t i = 0; i < words; i += hn::Lanes(d)) {
            hn::StoreU(change(d, hn::LoadU(d, bits + i), i), d, bits + i);
        }
    };
    if (words >= 4) {
        loop(hn::CappedTag<word, 4>());
    } else {
        loop(hn::CappedTag<word, 1>());
    }
}

void transform(word* bits, std::size_t words) {
    const hn::CappedTag<word, 4> wide;
    for (std::size_t half = words / 2; half >= 4; half /= 2) {
        for (std::size_t i = 0; i < words; i = (i + half + hn::Lanes(wide)) & ~half) {
            const auto sum = hn::Xor(hn::LoadU(wide, bits + i), hn::LoadU(wide, bits + i + half));
            hn::StoreU(sum, wide, bits + i);
        }
    }
    change_words(bits, words, [=](auto d, auto value, std::size_t i) NUPGA_INLINE {
        // Strides of two words and of one. Words further on are still unchanged.
        constexpr std::size_t lanes = hn::MaxLanes(decltype(d)());
        if constexpr (lanes == 4) {
            const hn::Half<decltype(d)> half;
            value = hn::Xor(value, hn::ZeroExtendVector(d, hn::UpperHalf(half, value)));
        } else if (i % 4 == 0 && words > 1) {
            value = hn::Xor(value, hn::LoadU(d, bits + i + lanes));
        }
        if constexpr (lanes > 1) {
            value = hn::Xor(value, hn::ShiftRightLanes<1>(d, value));
        }
#pragma GCC unroll 6
        for (unsigned stage = 0; stage < stages_in_word; ++stage) {
            const word lows = ~word{0} / ((word{1} << (1U << stage)) + 1);
            value =
                hn::Xor(value, hn::And(hn::ShiftRightSame(value, 1 << stage), hn::Set(d, lows)));
        }
        return value;
    });
}

void close_up(word* bits, const word* mask, const word* movers, std::size_t words) {
    change_words(bits, words, [=](auto d, auto value, std::size_t i) NUPGA_INLINE {
        value = hn::And(value, hn::LoadU(d, mask + i));
#pragma GCC unroll 6
        for (unsigned stage = 0; stage < stages_in_word; ++stage) {
            const auto moving = hn::And(value, hn::LoadU(d, movers + stage * words + i));
            value = hn::Or(hn::Xor(value, moving), hn::ShiftRightSame(moving, 1 << stage));
        }
        return value;
    });
}

void open_up(word* bits, const word* mask, const word* movers, std::size_t words) {
    change_words(bits, words, [=](auto d, auto value, std::size_t i) NUPGA_INLINE {
#pragma GCC unroll 6
        for (unsigned step = 1; step <= stages_in_word; ++step) {
            const unsigned stage = stages_in_word - step;
            const auto difference = hn::Xor(value, hn::ShiftLeftSame(value, 1 << stage));
            value = hn::Xor(value, hn::And(difference, hn::LoadU(d, movers + stage * words + i)));
        }
        return hn::And(value, hn::LoadU(d, mask + i));
    });
}

word sum_masked(const word* bits, const std::vector<parity_masks>& sources) {
    const hn::ScalableTag<std::int32_t> d;
    const hn::RebindToUnsigned<decltype(d)> du;
    constexpr std::size_t lanes = hn::MaxLanes(decltype(d)());
    std::array<hn::Vec<decltype(du)>, word_bits / lanes> sums;
    times<sums.size(), true>([&](std::size_t v) NUPGA_INLINE { sums[v] = hn::Zero(du); });
    for (const parity_masks& masks : sources) {
        std::uint32_t part = 0;
        std::memcpy(&part, reinterpret_cast<const char*>(bits) + 4 * masks.part, 4);
        times<sums.size(), true>([&](std::size_t v) NUPGA_INLINE {
            const auto mask = hn::Load(du, &masks.of_check[v * lanes]);
            sums[v] = hn::Xor(sums[v], hn::And(hn::Set(du, part), mask));
            hold(sums[v]);
        });
    }
    word checks = 0;
    times<sums.size(), true>([&](std::size_t v) NUPGA_INLINE {
        auto sum = hn::BitCast(d, sums[v]);
        times<5, true>([&](std::size_t step)
                           NUPGA_INLINE { sum = hn::Xor(sum, hn::ShiftLeftSame(sum, 1 << step)); });
        checks |= mask_bits(d, hn::Lt(sum, hn::Zero(d))) << (v * lanes);
    });
    return checks;
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(transform);
HWY_EXPORT(close_up);
HWY_EXPORT(open_up);
HWY_EXPORT(sum_masked);

void polar_transform(word* bits, std::size_t words) {
    HWY_DYNAMIC_DISPATCH(transform)(bits, words);
}

void close_gaps(word* bits, const word* mask, const word* movers, std::size_t words) {
    HWY_DYNAMIC_DISPATCH(close_up)(bits, mask, movers, words);
}

void open_gaps(word* bits, const word* mask, const word* movers, std::size_t words) {
    HWY_DYNAMIC_DISPATCH(open_up)(bits, mask, movers, words);
}

word parities(const word* bits, const std::vector<parity_masks>& sources) {
    return HWY_DYNAMIC_DISPATCH(sum_masked)(bits, sources);
}

} // namespace gr::nupga
#endif
