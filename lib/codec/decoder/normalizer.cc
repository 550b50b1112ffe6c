#include "decoder/normalizer.h"

#include "decoder/quantize.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <functional>

namespace gr::nupga {

normalizer::normalizer(const decoder_plan& plan)
    : d_plan(plan), d_payload(plan.polar_code.payload()),
      d_message(plan.polar_code.description().info_positions.size()), d_sums(plan.tree.inputs()),
      d_magnitudes(plan.recovery.inputs().size()) {}

normalizer::findings normalizer::to_eight_bits(const float* llrs, float rms, std::int8_t* out) {
    const float* values = d_plan.recovery.values(llrs, d_sums.data());
    const std::size_t count = d_magnitudes.size();
    const float energy = energy_of(values, count);
    std::size_t strong = 0;
    if (energy > 1e-25F && energy < 1e35F) {
        const int weak = std::min(static_cast<int>(rms) / 10, 2);
        strong = quantize(values, count, scale_for(energy, rms), weak, out);
        for (const int index : d_plan.recovery.inverted()) {
            out[index] = static_cast<std::int8_t>(std::min(-out[index], 127));
        }
    }
    // Values that rounding blurs may use up a quarter of the redundancy.
    const auto enough_of = [&](std::size_t heard) { return 4 * strong >= 3 * heard + d_message; };
    if (enough_of(count)) {
        return {true, true};
    }
    const auto is_heard = [](float value) { return std::abs(value) > 0; };
    const auto heard = static_cast<std::size_t>(std::count_if(values, values + count, is_heard));
    return {heard >= d_payload, enough_of(heard)};
}

float normalizer::scale_for(float energy, float rms) const {
    // Five binary digits are kept, so that the order of summing next to never shows.
    float scale = rms * std::sqrt(static_cast<float>(d_plan.unknowns()) / energy);
    std::uint32_t bits = 0;
    std::memcpy(&bits, &scale, sizeof(bits));
    bits = (bits + 0x40000U) & 0xFFF80000U;
    std::memcpy(&scale, &bits, sizeof(bits));
    // Kernels take a negative LLR for a 1.
    return -scale;
}

void normalizer::to_sixteen_bits(const float* llrs, float level, std::int16_t* out) {
    constexpr double ceiling = 4095;
    const float* values = d_plan.recovery.values(llrs, d_sums.data());
    const double scale = -double{level} / least_needed(values);
    for (std::size_t i = 0; i < d_magnitudes.size(); ++i) {
        const double scaled = std::clamp(values[i] * scale, -ceiling, ceiling);
        const double rounded = scaled + std::copysign(0.5, scaled);
        out[i] = static_cast<std::int16_t>(std::isnan(rounded) ? 0 : rounded);
    }
    for (const int index : d_plan.recovery.inverted()) {
        out[index] = static_cast<std::int16_t>(-out[index]);
    }
}

float normalizer::least_needed(const float* values) {
    std::size_t finite = 0;
    std::size_t certain = 0;
    for (std::size_t i = 0; i < d_magnitudes.size(); ++i) {
        d_magnitudes[finite] = std::abs(values[i]);
        finite += std::isfinite(values[i]) && values[i] != 0 ? 1 : 0;
        certain += std::isinf(values[i]) ? 1 : 0;
    }
    float* first = d_magnitudes.data();
    float* const last = first + finite;
    std::sort(first, last, std::greater<>());
    while (first != last) {
        // K bits take at least K values. If that many are certain, the others' median stands in.
        const auto rest = static_cast<std::size_t>(last - first);
        const float needed =
            first[certain < d_message ? std::min(d_message - certain, rest) - 1 : rest / 2];
        // Noisy values thin out towards zero. Those that end above a gap mark known bits.
        float* const weaker = std::upper_bound(first, last, needed / 4, std::greater<>());
        if (weaker == last || *weaker * 16 > weaker[-1]) {
            return needed;
        }
        certain += weaker - first;
        first = weaker;
    }
    return 1;
}

} // namespace gr::nupga
