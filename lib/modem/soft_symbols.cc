#include "soft_symbols.h"

#include "../packets/round_symbols.h"

#include <utility>

namespace gr::nupga::modem {
namespace {

struct axis_belief {
    float mean;
    float variance;
};

/// The levels are 1 and -1, and with `outer` 3 and -3. The noise is that of both axes.
axis_belief on_axis(float value, float noise, bool outer) {
    // The likelihoods are relative to that of the nearer inner level.
    const auto likelihood = [noise](float gain) {
        return std::exp(std::clamp(4 * gain / noise, -15.0F, 15.0F));
    };
    const float opposite = likelihood(-std::abs(value));
    const float beyond = outer ? likelihood(std::abs(value) - 2) : 0;
    const float farthest = beyond * opposite * opposite * opposite;
    const float share = 1 / (1 + opposite + beyond + farthest);
    const float mean = (1 - opposite + 3 * (beyond - farthest)) * share;
    const float power = 1 + 8 * (beyond + farthest) * share;
    return {std::copysign(mean, value), std::max(power - mean * mean, 0.0F)};
}

} // namespace

float symbol_plan::known_at(int index) const {
    const int behind = index - known_length();
    if (behind < 0) {
        return static_cast<float>(2 * known[index] - 1);
    }
    return has_pilots() && behind % packets::pilot_period == 0
               ? packets::pilot(behind / packets::pilot_period)
               : 0;
}

std::vector<float> soft_symbols::bpsk_llrs() const {
    std::vector<float> llrs(values.size());
    for (std::size_t index = 0; index < llrs.size(); ++index) {
        llrs[index] = 4 * values[index].real() / noises[index];
    }
    return llrs;
}

float half_spacing(int bits_per_symbol) {
    return bits_per_symbol == 1 ? 1 : bits_per_symbol == 2 ? 0.70710678F : 0.31622777F;
}

symbol_belief belief_in(complex value, float noise, int bits_per_symbol) {
    const float unit = half_spacing(bits_per_symbol);
    const auto axis = [&](float part) {
        return on_axis(part / unit, noise / (unit * unit), bits_per_symbol == 4);
    };
    const axis_belief real = axis(value.real());
    const axis_belief imaginary = bits_per_symbol > 1 ? axis(value.imag()) : axis_belief{0, 0};
    return {unit * complex(real.mean, imaginary.mean),
            unit * unit * (real.variance + imaginary.variance)};
}

double measure_noise(const complex_vector& symbols, const symbol_plan& plan, double preamble_noise,
                     double tone) {
    // So many symbols tell it to 0.3 dB. In a very short body, the preamble counts for a few.
    constexpr int most = 256;
    constexpr double preamble_weight = 32;
    const int stride = (plan.length - plan.known_length()) / most | 1;
    const complex step = phasor(-tone * stride);
    double noise = preamble_noise;
    // Expectation and maximization, which ends at once unless the channel has changed.
    for (int pass = 0; pass < 6; ++pass) {
        double errors = 0;
        complex in_tone;
        complex turn = 1;
        int count = 0;
        for (int index = plan.known_length(); index < plan.length; index += stride, ++count) {
            const float known = plan.known_at(index);
            const auto [mean, variance] =
                known != 0
                    ? symbol_belief{known, 0}
                    : belief_in(symbols[index], static_cast<float>(noise), plan.bits_per_symbol);
            errors += std::norm(symbols[index] - mean) + variance;
            in_tone += times(symbols[index] - mean, turn);
            turn = times(turn, step);
        }
        errors -= std::norm(in_tone) / std::max(count, 1);
        const double before =
            std::exchange(noise, std::max((errors + preamble_weight * preamble_noise) /
                                              (std::max(count - 1, 0) + preamble_weight),
                                          1e-6));
        if (std::abs(noise - before) < 0.15 * before) {
            break;
        }
    }
    return noise;
}

} // namespace gr::nupga::modem
