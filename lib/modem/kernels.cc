#include "kernels.h"

#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modem/kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::modem::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> floats;
constexpr std::size_t lanes = hn::MaxLanes(floats);

/// Writes the sum of the complex numbers in a vector.
template <class Tag>
HWY_INLINE void store_sum(Tag tag, hn::Vec<Tag> values, complex* sum) {
    if constexpr (hn::MaxLanes(Tag()) == 2) {
        hn::StoreU(values, tag, parts_of(sum));
    } else {
        const hn::Half<Tag> half;
        store_sum(half, hn::Add(hn::LowerHalf(half, values), hn::UpperHalf(half, values)), sum);
    }
}

void filter_rows(const tap_rows& rows, const complex* input, double first, double step,
                 std::size_t count, complex* output) {
    // Positions in fixed point, whose fraction picks the row without a conversion.
    constexpr std::uint64_t one = std::uint64_t{1} << 40U;
    const auto skipped = static_cast<std::int64_t>(first);
    auto position = static_cast<std::uint64_t>((first - static_cast<double>(skipped)) * one);
    const auto stride = static_cast<std::uint64_t>(step * one);
    const std::size_t phases = rows.phases;
    const std::size_t width = 2 * rows.width;
    for (std::size_t index = 0; index < count; ++index, position += stride) {
        const float* parts = parts_of(input + skipped + position / one);
        const float* taps = rows.taps + (position % one * phases + one / 2) / one * width;
        auto sum = hn::Zero(floats);
        for (std::size_t tap = 0; tap < width; tap += lanes) {
            sum = hn::MulAdd(hn::LoadU(floats, parts + tap), hn::LoadU(floats, taps + tap), sum);
        }
        store_sum(floats, sum, output + index);
    }
}

levels sum_levels(const complex* samples, std::size_t count) {
    // Short runs keep sums of floats exact enough, and finite.
    constexpr std::size_t run = 1024;
    const std::size_t used = 2 * count / lanes * lanes;
    std::complex<double> sum;
    double magnitude = 0;
    for (std::size_t first = 0; first < used; first += run) {
        auto sums = hn::Zero(floats);
        auto magnitudes = hn::Zero(floats);
        for (std::size_t index = first; index < std::min(first + run, used); index += lanes) {
            const auto parts = hn::LoadU(floats, parts_of(samples) + index);
            sums = hn::Add(sums, parts);
            magnitudes = hn::Add(magnitudes, hn::Abs(parts));
        }
        complex part;
        store_sum(floats, sums, &part);
        sum += part;
        magnitude += hn::GetLane(hn::SumOfLanes(floats, magnitudes));
    }
    const double weight = used > 0 ? 1 / static_cast<double>(used) : 0;
    return {complex(2 * weight * sum), weight * magnitude};
}

template <class Tag>
HWY_INLINE void rescale_vector(Tag tag, const complex* samples, const complex& mean, float scale,
                               float limit, complex* output) {
    const auto means = hn::OddEven(hn::Set(tag, mean.imag()), hn::Set(tag, mean.real()));
    const auto scaled =
        hn::Mul(hn::Sub(hn::LoadU(tag, parts_of(samples)), means), hn::Set(tag, scale));
    hn::StoreU(hn::Min(hn::Max(scaled, hn::Set(tag, -limit)), hn::Set(tag, limit)), tag,
               parts_of(output));
}

void rescale_all(const complex* samples, std::size_t count, const complex& mean, float scale,
                 float limit, complex* output) {
    const complex level = mean;
    std::size_t index = 0;
    for (; index + lanes / 2 <= count; index += lanes / 2) {
        rescale_vector(floats, samples + index, level, scale, limit, output + index);
    }
    for (; index < count; ++index) {
        rescale_vector(hn::CappedTag<float, 2>(), samples + index, level, scale, limit,
                       output + index);
    }
}

} // namespace gr::nupga::modem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga::modem {

HWY_EXPORT(filter_rows);
HWY_EXPORT(sum_levels);
HWY_EXPORT(rescale_all);

void filter_at(const tap_rows& rows, const complex* input, double first, double step,
               std::size_t count, complex* output) {
    HWY_DYNAMIC_DISPATCH(filter_rows)(rows, input, first, step, count, output);
}

levels levels_of(const complex* samples, std::size_t count) {
    return HWY_DYNAMIC_DISPATCH(sum_levels)(samples, count);
}

void rescale(const complex* samples, std::size_t count, complex mean, float scale, float limit,
             complex* output) {
    HWY_DYNAMIC_DISPATCH(rescale_all)(samples, count, mean, scale, limit, output);
}

} // namespace gr::nupga::modem
#endif
