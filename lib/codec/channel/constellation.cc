#include <gnuradio/nupga/constellation.h>

#include "channel/demapper.h"
#include "refuse.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::nupga {
namespace {

using sample = constellation::sample;

/// Keeps LLRs finite where there is no noise.
constexpr float least_variance = 1e-20F;

/// An axis's odd amplitudes by its bits. The first is the sign, and each other one says whether the
/// point lies in the inner or outer half of what is left.
std::vector<sample> gray_amplitudes(int bits) {
    const auto unit = static_cast<float>(std::sqrt(1.5 / ((1 << 2 * bits) - 1)));
    std::vector<sample> amplitudes;
    for (int label = 0; label < 1 << bits; ++label) {
        int magnitude = 1;
        for (int place = 0; place + 1 < bits; ++place) {
            magnitude = (2 << place) + ((label >> place & 1) != 0 ? magnitude : -magnitude);
        }
        amplitudes.emplace_back(unit * (label >> (bits - 1) != 0 ? magnitude : -magnitude));
    }
    return amplitudes;
}

/// Every second bit of the label, from the lowest on.
int even_bits(int label) {
    return (label & 1) | (label >> 1 & 2) | (label >> 2 & 4) | (label >> 3 & 8);
}

} // namespace

constellation constellation::named(const std::string& name) {
    const std::array<std::string, 5> names{"bpsk", "qpsk", "16qam", "64qam", "256qam"};
    const auto axis_bits =
        static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
    if (axis_bits == static_cast<int>(names.size())) {
        refuse("modulation is '", name,
               "': use 'bpsk', 'qpsk', '16qam', '64qam' or '256qam', or give a constellation's "
               "points");
    }
    if (axis_bits == 0) {
        return constellation({-1, 1});
    }
    const std::vector<sample> axis = gray_amplitudes(axis_bits);
    std::vector<sample> points(axis.size() * axis.size());
    for (int label = 0; label < static_cast<int>(points.size()); ++label) {
        points[label] = {axis[even_bits(label)].real(), axis[even_bits(label >> 1)].real()};
    }
    constellation square(points);
    square.d_axis = axis;
    return square;
}

constellation::constellation(std::vector<sample> points) : d_points(std::move(points)) {
    const std::size_t size = d_points.size();
    if (size < 2 || size > max_points || !is_power_of_two(static_cast<int>(size))) {
        refuse("the constellation has ", size, " points: use 2, 4, 8 ... ", max_points);
    }
    for (const sample point : d_points) {
        if (!(std::abs(point) < 1e6F) || std::count(d_points.begin(), d_points.end(), point) > 1) {
            refuse("the constellation has the point ", point,
                   ": use finite points of a size near 1, each once");
        }
        d_mean_energy += std::norm(point) / static_cast<float>(size);
        d_peak = std::max(d_peak, std::abs(point));
    }
    d_bits = __builtin_ctzll(size);
}

void constellation::map(const std::uint8_t* bits, sample* symbols, std::size_t count) const {
    for (std::size_t i = 0; i < count; ++i) {
        unsigned label = 0;
        for (int bit = 0; bit < d_bits; ++bit) {
            label = 2 * label + (*bits++ & 1U);
        }
        symbols[i] = d_points[label];
    }
}

void constellation::demap(const sample* received, const sample* gains, std::size_t count,
                          float noise_variance, float* llrs) const {
    demap_symbols({d_axis.empty() ? d_points : d_axis, !d_axis.empty(), received, gains, count,
                   std::max(noise_variance, least_variance)},
                  llrs);
}

bool constellation::is_silent(const sample* received, const sample* gains,
                              std::size_t count) const {
    float heard = 0;
    float sent = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const float energy = std::norm(received[i]);
        const float gain = gains != nullptr ? std::norm(gains[i]) : 1;
        heard += std::isfinite(energy + gain) ? energy : 0;
        sent += std::isfinite(energy + gain) ? gain * d_mean_energy : 0;
    }
    return heard <= sent / 4;
}

float constellation::estimate_noise(const sample* received, const sample* gains,
                                    std::size_t count) const {
    // NaN is an erasure.
    std::vector<sample> kept(received, received + count);
    constexpr std::size_t stretch = 16;
    bool hears_any = false;
    for (std::size_t first = 0; first < count; first += stretch) {
        const std::size_t size = std::min(stretch, count - first);
        if (is_silent(received + first, gains != nullptr ? gains + first : nullptr, size)) {
            std::fill_n(&kept[first], size, NAN);
        } else {
            hears_any = true;
        }
    }
    if (!hears_any) {
        kept.assign(received, received + count);
    }

    // Gaussian noise carries a symbol this far beyond the outermost point once in a million times.
    constexpr float farthest_in_sigmas = 3.5F;
    for (int round = 0;; ++round) {
        const float variance = likeliest_noise(kept.data(), gains, count);
        const float margin = farthest_in_sigmas * std::sqrt(variance);
        bool found_impulse = false;
        for (std::size_t i = 0; i < count; ++i) {
            const float gain = gains != nullptr ? std::sqrt(std::norm(gains[i])) : 1;
            const float limit = gain * d_peak + margin;
            if (std::norm(kept[i]) > limit * limit) {
                kept[i] = NAN;
                found_impulse = true;
            }
        }
        // Large impulses hide smaller ones.
        constexpr int most_rounds = 8;
        if (!found_impulse || round == most_rounds) {
            return variance;
        }
    }
}

float constellation::likeliest_noise(const sample* received, const sample* gains,
                                     std::size_t count) const {
    double power = 0;
    std::size_t finite = 0;
    for (std::size_t i = 0; i < count; ++i) {
        if (const float energy = std::norm(received[i]); std::isfinite(energy)) {
            power += energy;
            ++finite;
        }
    }
    if (power == 0) {
        return 1;
    }
    const auto likelihood = [&](double log_variance) {
        return log_likelihood({d_axis.empty() ? d_points : d_axis, !d_axis.empty(), received, gains,
                               count, static_cast<float>(std::exp(log_variance))});
    };
    // A golden-section search from 3 dB above the received power to 60 dB below, good to 1%.
    double high = std::log(std::max(2 * power / static_cast<double>(finite), 1e-12));
    double low = high - 14.5;
    double best = low + (std::sqrt(5.0) - 1) / 2 * (high - low);
    double best_likelihood = likelihood(best);
    while (high - low > 0.02) {
        double trial = low + high - best;
        double trial_likelihood = likelihood(trial);
        if (trial_likelihood > best_likelihood) {
            std::swap(trial, best);
            best_likelihood = trial_likelihood;
        }
        (trial < best ? low : high) = trial;
    }
    return static_cast<float>(std::exp(best));
}

} // namespace gr::nupga
