#include <gnuradio/nupga/random.h>

#include "bits/bytes.h"
#include "simd/targets.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/random.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Only exactly rounded operations appear here, and no fused multiply-add, so that every
// instruction set makes the same samples.

using word_tag = hn::ScalableTag<std::uint32_t>;
using signed_tag = hn::RebindToSigned<word_tag>;
using float_tag = hn::RebindToFloat<word_tag>;
using words = hn::Vec<word_tag>;
using floats = hn::Vec<float_tag>;

constexpr std::size_t generators = 16;
constexpr std::size_t word_lanes = hn::MaxLanes(word_tag());

/// One vector of xoshiro128++ generators (Blackman and Vigna).
class generator {
public:
    explicit generator(std::uint32_t* state) : d_state(state) {
        for (std::size_t i = 0; i < d_s.size(); ++i) {
            d_s[i] = hn::LoadU(word_tag(), state + i * generators);
        }
    }

    HWY_INLINE words next() {
        const words result = hn::Add(hn::RotateRight<25>(hn::Add(d_s[0], d_s[3])), d_s[0]);
        const words shifted = hn::ShiftLeft<9>(d_s[1]);
        d_s[2] = hn::Xor(d_s[2], d_s[0]);
        d_s[3] = hn::Xor(d_s[3], d_s[1]);
        d_s[1] = hn::Xor(d_s[1], d_s[2]);
        d_s[0] = hn::Xor(d_s[0], d_s[3]);
        d_s[2] = hn::Xor(d_s[2], shifted);
        d_s[3] = hn::RotateRight<21>(d_s[3]);
        return result;
    }

    HWY_INLINE void store() const {
        for (std::size_t i = 0; i < d_s.size(); ++i) {
            hn::StoreU(d_s[i], word_tag(), d_state + i * generators);
        }
    }

private:
    std::uint32_t* d_state;
    std::array<words, 4> d_s{};
};

template <class... Higher>
HWY_INLINE floats polynomial(floats x, float lowest, Higher... higher) {
    if constexpr (sizeof...(higher) == 0) {
        return hn::Set(float_tag(), lowest);
    } else {
        return hn::Add(hn::Set(float_tag(), lowest), hn::Mul(x, polynomial(x, higher...)));
    }
}

/// sqrt(-2 ln u) for u in (0, 1], from 31 random bits.
HWY_INLINE floats rayleigh(words random) {
    const float_tag df;
    const signed_tag di;
    const auto odd = hn::Or(hn::BitCast(di, hn::ShiftRight<1>(random)), hn::Set(di, 1));
    const auto bits = hn::BitCast(di, hn::ConvertTo(df, odd));
    // Splits off a power of two, leaving a mantissa between sqrt(1/2) and sqrt(2).
    const auto exponent = hn::ShiftRight<23>(hn::Sub(bits, hn::Set(di, 0x3F3504F3)));
    const floats mantissa = hn::BitCast(df, hn::Sub(bits, hn::ShiftLeft<23>(exponent)));
    // ln m = 2 atanh((m - 1) / (m + 1))
    const floats s = hn::Div(hn::Sub(hn::Set(df, 1), mantissa), hn::Add(hn::Set(df, 1), mantissa));
    const floats fraction = hn::Mul(s, polynomial(hn::Mul(s, s), 4.F, 4.F / 3, 4.F / 5, 4.F / 7));
    const floats octaves = hn::ConvertTo(df, hn::Sub(hn::Set(di, 31), exponent));
    return hn::Sqrt(hn::Add(hn::Mul(octaves, hn::Set(df, 1.38629436F)), fraction));
}

void fill_words(std::uint32_t* state, std::uint32_t* out, std::size_t count) {
    for (std::size_t lane = 0; lane < generators; lane += word_lanes) {
        generator source(state + lane);
        for (std::size_t i = lane; i < count; i += generators) {
            hn::StoreU(source.next(), word_tag(), out + i);
        }
        source.store();
    }
}

/// The Box-Muller transform, in place. Short loops keep more samples in flight than one long one.
void fill_gaussian(std::uint32_t* state, float* out, std::size_t count) {
    const float_tag df;
    const std::size_t half = count / 2;
    fill_words(state, reinterpret_cast<std::uint32_t*>(out), count);
    for (std::size_t i = 0; i < half; i += word_lanes) {
        hn::StoreU(rayleigh(hn::BitCast(word_tag(), hn::LoadU(df, out + i))), df, out + i);
    }
    for (std::size_t i = 0; i < half; i += word_lanes) {
        const floats radius = hn::LoadU(df, out + i);
        const auto random = hn::BitCast(signed_tag(), hn::LoadU(df, out + half + i));
        // An angle within pi/4 of zero, doubled, and mirrored by the lowest bit.
        const floats angle = hn::Mul(hn::ConvertTo(df, random), hn::Set(df, 3.65729520e-10F));
        const floats square = hn::Mul(angle, angle);
        const floats sine =
            hn::Mul(angle, polynomial(square, 1.F, -1.F / 6, 1.F / 120, -1.F / 5040));
        const floats cosine = polynomial(square, 1.F, -1.F / 2, 1.F / 24, -1.F / 720, 1.F / 40320);
        const floats x = hn::Mul(hn::Sub(cosine, sine), hn::Add(cosine, sine));
        const floats y = hn::Mul(hn::Add(sine, sine), cosine);
        const floats mirror = hn::BitCast(df, hn::ShiftLeft<31>(random));
        hn::StoreU(hn::Mul(radius, hn::Xor(x, mirror)), df, out + i);
        hn::StoreU(hn::Mul(radius, y), df, out + half + i);
    }
}

void add_scaled(const float* in, const float* noise, float sigma, float* out, std::size_t count) {
    const float_tag df;
    std::size_t i = 0;
    for (; i + word_lanes <= count; i += word_lanes) {
        const floats scaled = hn::Mul(hn::Set(df, sigma), hn::LoadU(df, noise + i));
        hn::StoreU(hn::Add(hn::LoadU(df, in + i), scaled), df, out + i);
    }
    for (; i < count; ++i) {
        out[i] = in[i] + sigma * noise[i];
    }
}

template <class Tag>
HWY_INLINE void bpsk_vector(Tag df, const std::uint8_t* bits, hn::Vec<Tag> gain, const float* noise,
                            float sigma, float scale, float* llrs) {
    const hn::RebindToUnsigned<Tag> du;
    const auto bit = hn::PromoteTo(du, hn::LoadU(hn::Rebind<std::uint8_t, Tag>(), bits));
    const auto symbol = hn::Xor(hn::Neg(gain), hn::BitCast(df, hn::ShiftLeft<31>(bit)));
    const auto received = hn::Add(symbol, hn::Mul(hn::Set(df, sigma), hn::LoadU(df, noise)));
    hn::StoreU(hn::Mul(hn::Mul(hn::Set(df, scale), gain), received), df, llrs);
}

void bpsk_llrs(const std::uint8_t* bits, const float* gains, const float* noise, float sigma,
               float scale, float* llrs, std::size_t count) {
    const auto send = [&](auto df, std::size_t i) HWY_ATTR {
        const auto gain = gains != nullptr ? hn::LoadU(df, gains + i) : hn::Set(df, 1);
        bpsk_vector(df, bits + i, gain, noise + i, sigma, scale, llrs + i);
    };
    std::size_t i = 0;
    for (; i + word_lanes <= count; i += word_lanes) {
        send(float_tag(), i);
    }
    for (; i < count; ++i) {
        send(hn::CappedTag<float, 1>(), i);
    }
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(fill_words);
HWY_EXPORT(fill_gaussian);
HWY_EXPORT(add_scaled);
HWY_EXPORT(bpsk_llrs);

namespace {

/// SplitMix64's output function.
std::uint64_t mix(std::uint64_t value) {
    value = (value ^ (value >> 30U)) * 0xBF58476D1CE4E5B9U;
    value = (value ^ (value >> 27U)) * 0x94D049BB133111EBU;
    return value ^ (value >> 31U);
}

detail::generator_state seeded(std::uint64_t seed, std::uint64_t purpose) {
    detail::generator_state state{};
    std::uint64_t counter = mix(mix(seed) + purpose);
    for (auto& value : state) {
        counter += 0x9E3779B97F4A7C15U;
        value = static_cast<std::uint32_t>(mix(counter));
    }
    return state;
}

} // namespace

gaussian_noise::gaussian_noise(std::uint64_t seed) : d_state(seeded(seed, 1)) {}

template <class Use>
void gaussian_noise::draw(std::size_t count, Use use) {
    for (std::size_t done = 0; done < count;) {
        if (d_used == d_samples.size()) {
            HWY_DYNAMIC_DISPATCH(fill_gaussian)(d_state.data(), d_samples.data(), d_samples.size());
            d_used = 0;
        }
        const std::size_t step = std::min(count - done, d_samples.size() - d_used);
        use(done, &d_samples[d_used], step);
        d_used += step;
        done += step;
    }
}

void gaussian_noise::add(const float* in, float* out, std::size_t count, float sigma) {
    draw(count, [&](std::size_t done, const float* noise, std::size_t step) {
        HWY_DYNAMIC_DISPATCH(add_scaled)(in + done, noise, sigma, out + done, step);
    });
}

void gaussian_noise::send_bpsk(const std::uint8_t* bits, const float* gains, float* llrs,
                               std::size_t count, float sigma, float scale) {
    draw(count, [&](std::size_t done, const float* noise, std::size_t step) {
        const float* own = gains != nullptr ? gains + done : nullptr;
        HWY_DYNAMIC_DISPATCH(bpsk_llrs)(bits + done, own, noise, sigma, scale, llrs + done, step);
    });
}

random_bits::random_bits(std::uint64_t seed) : d_state(seeded(seed, 2)) {}

void random_bits::take(std::uint8_t* bits, std::size_t count) {
    for (std::size_t done = 0; done < count;) {
        if (d_used == d_bits.size()) {
            std::array<std::uint32_t, sizeof(d_bits) / 32> drawn{};
            HWY_DYNAMIC_DISPATCH(fill_words)(d_state.data(), drawn.data(), drawn.size());
            std::array<word, words_for(sizeof(d_bits))> packed{};
            std::memcpy(packed.data(), drawn.data(), sizeof(packed));
            unpack_bits(packed.data(), d_bits.size(), d_bits.data());
            d_used = 0;
        }
        const std::size_t step = std::min(count - done, d_bits.size() - d_used);
        std::copy_n(&d_bits[d_used], step, bits + done);
        d_used += step;
        done += step;
    }
}

} // namespace gr::nupga
#endif
