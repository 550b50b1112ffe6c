#pragma once

#include "decoder/decoder_plan.h"

#include <algorithm>
#include <array>
#include <cmath>

// How large the kernels' integers are. Min-sum does not depend on scale, so this only balances
// rounding against saturation.
namespace gr::nupga {

/// For a risk, LLRs keep their true scale, and so many steps of a metric halve a path's
/// probability.
constexpr int steps_per_bit = 32;

/// The probability that such a metric stands for.
inline float mass_of(int metric) {
    static const auto fractions = [] {
        std::array<float, steps_per_bit> table{};
        for (int step = 0; step < steps_per_bit; ++step) {
            table[step] = static_cast<float>(std::exp2(-static_cast<double>(step) / steps_per_bit));
        }
        return table;
    }();
    const int halvings = std::min(metric / steps_per_bit, 62);
    return fractions[metric % steps_per_bit] / static_cast<float>(std::int64_t{1} << halvings);
}

struct llr_scale {
    /// The root mean square of a frame whose values are of similar strength.
    float rms;
    /// In any other frame, the size of the weakest value that decoding cannot do without.
    float level;
};

/// Eight bits cannot hold both the weak values of a low-rate code and their sums.
inline bool suits_eight_bits(const decoder_plan& plan) {
    return plan.load() >= 0.1;
}

/// Low rates add up many weak values and need the room above them. High rates need fine steps.
inline float narrow_sc_rms(const decoder_plan& plan) {
    const double load = plan.load();
    return static_cast<float>(27 * std::sqrt(load) + 20 * load * load * load);
}

/// The root mean square that makes a step of a path metric about 0.05 of a true LLR where the code
/// begins to work, so that the highest metric stands for a path some e^50 times less likely than
/// the best.
inline double metric_rms(const decoder_plan& plan) {
    return std::min(64 * std::sqrt(plan.load()), std::max(24.0, 44 * plan.load()));
}

/// At very low rates the channel needs finer steps than that, by this power of two.
inline int metric_shift(const decoder_plan& plan) {
    return std::max(0, 3 - std::ilogb(metric_rms(plan)));
}

/// The scale of sixteen-bit values. SC has no metrics to hold, and can afford finer steps.
inline llr_scale wide_scale(const decoder_plan& plan, int list_size) {
    const auto rms = static_cast<float>(std::ldexp(metric_rms(plan), metric_shift(plan)));
    if (list_size == 1) {
        return suits_eight_bits(plan) ? llr_scale{4 * rms, 8 * rms} : llr_scale{rms, 2 * rms};
    }
    return {rms, std::min(2 * rms, 64.F)};
}

} // namespace gr::nupga
