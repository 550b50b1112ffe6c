#include "cleaner.h"

#include "../packets/air_format.h"
#include "tuning.h"

#include <volk/volk.h>

#include <array>

namespace gr::nupga::modem {
namespace {

namespace limits = tuning::pulses;

/// The place of the index-th of any number of samples that are spread over `count`. No period of
/// pulses keeps step with the golden ratio.
std::size_t spread(std::uint32_t index, std::size_t count) {
    return std::uint64_t{index * 0x9E3779B9U} * count >> 32U;
}

/// The mean power that each block would have without its pulses, if the rest were noise.
std::vector<float> block_levels(const float_vector& powers, int count, int block_length) {
    std::vector<float> medians;
    for (int first = 0; first < count; first += block_length) {
        std::array<float, 15> some{};
        for (std::uint32_t index = 0; index < some.size(); ++index) {
            some[index] = powers[first + spread(index, std::min(block_length, count - first))];
        }
        medians.push_back(median_of(some) / std::log(2.0F));
    }
    return running_median(medians, limits::level_blocks);
}

/// The median of the first levels, without those of exact silence.
float usual_level(const std::vector<float>& levels, std::size_t count) {
    std::vector<float> heard;
    std::copy_if(levels.begin(), levels.begin() + std::min(count, levels.size()),
                 std::back_inserter(heard), [](float level) { return level > 0; });
    return heard.empty() ? 1 : median_of(heard);
}

} // namespace

levels robust_levels_of(const complex* samples, std::size_t count) {
    constexpr std::uint32_t taken = 31;
    std::array<float, taken> reals{};
    std::array<float, taken> imaginaries{};
    for (std::uint32_t index = 0; index < taken && count > 0; ++index) {
        reals[index] = samples[spread(index, count)].real();
        imaginaries[index] = samples[spread(index, count)].imag();
    }
    const complex centre(median_of(reals), median_of(imaginaries));
    std::vector<float> distances;
    for (std::uint32_t index = 0; index < taken && count > 0; ++index) {
        if (const complex offset = samples[spread(index, count)] - centre; offset != complex()) {
            distances.push_back((std::abs(offset.real()) + std::abs(offset.imag())) / 2);
        }
    }
    return {centre, distances.empty() ? levels_of(samples, count).magnitude : median_of(distances)};
}

void cleaner::measure_powers(const complex* samples, int count) {
    d_powers.resize(std::max<std::size_t>(d_powers.size(), count));
    volk_32fc_magnitude_squared_32f_u(d_powers.data(), samples, count);
}

bool cleaner::has_pulses(const complex* samples, int count) {
    measure_powers(samples, count);
    float sum = 0;
    float squares = 0;
    volk_32f_accumulator_s32f(&sum, d_powers.data(), count);
    volk_32f_x2_dot_prod_32f(&squares, d_powers.data(), d_powers.data(), count);
    return double{squares} * count > limits::min_kurtosis * sum * sum;
}

void cleaner::clean(complex* samples, int count, double samples_per_symbol, bool pulses,
                    cleaning depth, content kind) {
    d_tones.clear();
    d_weights.assign(pulses || depth == cleaning::pulses_and_tones ? count : 0, 1);
    const weighed_samples all{samples, d_weights.data(), count, samples_per_symbol};
    if (pulses) {
        blank_pulses(all, kind);
    }
    if (depth != cleaning::pulses_and_tones) {
        return;
    }
    d_tones = d_tone_remover.remove_steady(all);
    for (tone& found : d_tones) {
        tone_remover::remove_rest(all, found);
    }
    // Strong tones hide pulses.
    if (!d_tones.empty() && has_pulses(samples, count)) {
        blank_pulses(all, kind);
        for (tone& found : d_tones) {
            tone_remover::remove_rest(all, found);
        }
    }
}

void cleaner::blank_pulses(const weighed_samples& samples, content kind) {
    measure_powers(samples.values, samples.count);
    const auto length = static_cast<int>(limits::level_block_length * samples.samples_per_symbol);
    const std::vector<float> levels = block_levels(d_powers, samples.count, length);
    float usual = usual_level(levels, levels.size());
    if (kind == content::one_burst) {
        // However little of a burst is left, its preamble is no pulse.
        const auto blocks = packets::preamble_length / limits::level_block_length;
        usual = std::max(usual, usual_level(levels, static_cast<std::size_t>(blocks)));
    }
    // Scaled down any further, a burst would sink among the rounding errors.
    const float loud =
        std::max(usual, 1e-5F) *
        (kind == content::one_burst ? limits::foreign_level : limits::level_tolerance);

    const auto blocks = static_cast<int>(levels.size());
    for (int block = 0; block < blocks; ++block) {
        // A step of the gain may fall anywhere in a block.
        float level = levels[block];
        for (const int beside : {std::max(block - 1, 0), std::min(block + 1, blocks - 1)}) {
            if (levels[beside] > limits::level_tolerance * levels[block] && levels[beside] < loud) {
                level = std::max(level, levels[beside]);
            }
        }
        if (level < limits::level_tolerance * usual && usual < limits::level_tolerance * level) {
            level = usual;
        }
        const float scale = level <= loud                ? 1
                            : kind == content::one_burst ? 0
                                                         : std::sqrt(usual / level);
        const float limit = limits::threshold * level;
        const int end = std::min((block + 1) * length, samples.count);
        for (int index = block * length; index < end; ++index) {
            // Within a pulse of noise, some samples happen to be small.
            const float around = std::min(d_powers[std::max(index - 1, 0)],
                                          d_powers[std::min(index + 1, samples.count - 1)]);
            const float weight = std::max(d_powers[index], around) > limit ? 0 : scale;
            samples.values[index] *= weight;
            samples.weights[index] *= weight;
        }
    }
    remove_mean(samples);
}

} // namespace gr::nupga::modem
