#include "tone_remover.h"

#include "tuning.h"

#include <volk/volk.h>

#include <numeric>

namespace gr::nupga::modem {
namespace {

using tuning::tones::comb_reach;
using tuning::tones::floor_reach;

// The bins on either side of its peak into which a tone leaks.
constexpr int leak = 4;

int block_length(const weighed_samples& samples) {
    return static_cast<int>(tuning::tones::block_length * samples.samples_per_symbol);
}

/// What a tone of amplitude 1 looks like in the samples.
complex_vector carrier_of(const weighed_samples& samples, double frequency) {
    complex_vector carrier(samples.weights, samples.weights + samples.count);
    rotate(carrier.data(), carrier.size(), frequency);
    return carrier;
}

std::vector<gain_reading> read_blocks(const weighed_samples& samples, const complex_vector& carrier,
                                      double floor) {
    std::vector<gain_reading> readings;
    for (int first = 0; first < samples.count; first += block_length(samples)) {
        const int count = std::min(block_length(samples), samples.count - first);
        float energy = 0;
        volk_32f_x2_dot_prod_32f_u(&energy, samples.weights + first, samples.weights + first,
                                   count);
        const complex sum = correlate(samples.values + first, &carrier[first], count);
        readings.push_back({sum / std::max(energy, 1e-6F), static_cast<float>(energy / floor)});
    }
    return readings;
}

/// How far the readings turn from one to the next. Each doubling of the span refines the last.
double turn_of(const std::vector<gain_reading>& readings, std::size_t span) {
    double turn = 0;
    for (bool last = false; !last; span *= 2) {
        last = 2 * span >= readings.size();
        span = std::min(span, (readings.size() + 1) / 2);
        std::vector<std::complex<double>> sums(readings.size() / span + 1);
        const std::complex<double> step = std::polar(1.0, -turn);
        std::complex<double> back = 1;
        for (std::size_t index = 0; index < readings.size(); ++index, back *= step) {
            const auto& [value, weight] = readings[index];
            sums[index / span] += back * std::complex<double>(value) * double{weight};
        }
        std::complex<double> product;
        for (std::size_t index = 1; index < sums.size(); ++index) {
            product += sums[index] * std::conj(sums[index - 1]);
        }
        turn += std::arg(product) / static_cast<double>(span);
    }
    return turn;
}

/// Subtracts a steady tone, and returns its power.
double remove_tone(const weighed_samples& samples, double frequency) {
    return std::norm(
        remove_multiple(samples.values, carrier_of(samples, frequency).data(), samples.count));
}

} // namespace

void remove_mean(const weighed_samples& samples) {
    remove_tone(samples, 0);
}

std::optional<tone> tone_remover::strongest(const weighed_samples& samples,
                                            const std::vector<tone>& known) {
    const power_spectrum spectrum = d_spectrum.measure(samples.values, samples.count);
    const float_vector& powers = spectrum.powers;
    const auto wrapped = [](std::int64_t bin) { return (bin + 2 * bins) % bins; };
    float_vector open = powers;
    const int lobe = 2 * bins / std::min(samples.count, bins);
    for (const tone& other : known) {
        for (int shift = -lobe; shift <= lobe; ++shift) {
            open[wrapped(std::lround(other.frequency / two_pi * bins) + shift)] = 0;
        }
    }
    const auto peak = std::max_element(open.begin(), open.end()) - open.begin();
    std::vector<float> around;
    for (int shift = -floor_reach; shift <= floor_reach; ++shift) {
        around.push_back(powers[wrapped(peak + shift * lobe / 2)]);
    }
    const auto middle = around.begin() + floor_reach;
    const float near = (std::accumulate(middle - comb_reach, middle - leak, 0.0F) +
                        std::accumulate(middle + leak + 1, middle + comb_reach + 1, 0.0F)) /
                       (2 * (comb_reach - leak));
    // The median's bias, and the height that noise alone reaches in no spectrum of a thousand.
    const double averaged = spectrum.averaged;
    const double median = median_of(around) / (1 - 0.31 / averaged);
    const double floor =
        std::max(std::clamp<double>(near, median, tuning::tones::max_comb_factor * median),
                 1e-8 * open[peak]);
    if (!(open[peak] > floor * (1 + 6 / std::sqrt(averaged) + 11 / averaged) && floor > 1e-20)) {
        return std::nullopt;
    }
    const auto height = [&](int shift) { return std::sqrt(powers[wrapped(peak + shift)]); };
    const double bin = static_cast<double>(peak) + peak_between(height(-1), height(0), height(1));
    return tone{std::remainder(two_pi * bin / bins, two_pi), 0, floor};
}

std::vector<tone> tone_remover::remove_steady(const weighed_samples& samples) {
    std::vector<tone> tones;
    const int block = block_length(samples);
    while (tones.size() < tuning::tones::max_count && samples.count >= 4 * block) {
        std::optional<tone> found = strongest(samples, tones);
        if (!found) {
            break;
        }
        const auto readings =
            read_blocks(samples, carrier_of(samples, found->frequency), found->floor);
        found->frequency += turn_of(readings, std::max(1, bins / 4 / block)) / block;
        found->power = remove_tone(samples, found->frequency);
        // A part of the tone had been taken for DC.
        remove_mean(samples);
        tones.push_back(*found);
    }
    return tones;
}

void tone_remover::remove_rest(const weighed_samples& samples, tone& found) {
    const int block = block_length(samples);
    const complex_vector carrier = carrier_of(samples, found.frequency);
    const gain_track rest = smooth_gain(read_blocks(samples, carrier, found.floor),
                                        {tuning::tones::min_smoothing, tuning::tones::jump});
    subtract_with_gains(samples.values, carrier.data(), samples.count, rest.gains,
                        (block - 1) / 2.0, block);
    found.power += mean_power(rest.gains);
}

} // namespace gr::nupga::modem
