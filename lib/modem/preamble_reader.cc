#include "preamble_reader.h"

#include "../packets/correlation.h"
#include "carrier_search.h"
#include "carrier_tracker.h"
#include "kernels.h"

#include <cmath>

namespace gr::nupga::modem {

using namespace packets;

namespace {

// The detector's offset is wrong by half its step, and by what the noise adds.
constexpr carrier_range sync_range{0.004, 0};
constexpr carrier_model preamble_model{0.25, 1e-6};

// Carriers to decode the header with: how many, how far apart in cycles a symbol, and how much
// less likely than the best.
constexpr std::size_t max_header_tries = 3;
constexpr double min_try_distance = 5e-4;
constexpr double max_try_handicap = 6;

// Correlations with the known bits. At Es/N0 = -5.5 dB, a sync word has 0.60 +- 0.05 and a
// preamble 0.60 +- 0.03.
constexpr double min_sync_agreement = 0.42;
constexpr double min_preamble_agreement = 0.5;
constexpr double sure_sync_agreement = 0.7;

std::vector<float> real_parts(const complex_vector& symbols) {
    std::vector<float> parts(symbols.size());
    std::transform(symbols.begin(), symbols.end(), parts.begin(),
                   [](complex symbol) { return symbol.real(); });
    return parts;
}

double mean_power(const complex_vector& symbols) {
    double energy = 0;
    for (const complex& symbol : symbols) {
        energy += std::norm(symbol);
    }
    return energy / static_cast<double>(symbols.size());
}

/// Multiplies the symbols by the signs of the bits that they carry, and returns their mean.
complex remove_bits(complex_vector& symbols, const bit_vector& known) {
    complex sum;
    for (std::size_t index = 0; index < known.size(); ++index) {
        symbols[index] *= static_cast<float>(2 * known[index] - 1);
        sum += symbols[index];
    }
    return sum / static_cast<float>(known.size());
}

/// The variance of what remove_bits() left. The filter took the burst's own mean for DC, and
/// so added a tone at this frequency, which is no noise.
double noise_in(complex_vector& bare, complex mean, const bit_vector& known, double tone) {
    for (complex& symbol : bare) {
        symbol -= mean;
    }
    const double variance = mean_power(bare);
    rotate(bare.data(), bare.size(), -tone);
    return variance - std::norm(remove_bits(bare, known));
}

} // namespace

double preamble_reader::reads_until(const sync_candidate& sync) const {
    return sync.start + d_filter.samples(preamble_length + pulse_reach(d_filter.shape().roll_off));
}

std::optional<preamble> preamble_reader::read(const sync_candidate& sync) {
    const double last = sync.start + d_filter.samples(preamble_length - 1);
    d_filter.load({sync.start, last, reads_until(sync)}, sync.carrier_offset);
    d_symbols.resize(sync_length - sync_guard);
    d_filter.read(sync.start + d_filter.samples(sync_guard), d_filter.samples(1), d_symbols);
    const double strength = std::min(sync.strength, 0.99);
    d_gain = 1 / std::sqrt(strength * mean_power(d_symbols) + 1e-12);
    d_noise = 1 / strength - 1;

    read_symbols(sync.start, preamble_length);
    if (const auto word = decode_header()) {
        // The header's CRC alone would let noise through many times an hour.
        auto [found, agreement] = measure(sync, preamble_bits(*word));
        if (agreement >= min_preamble_agreement) {
            found.word = word;
            return found;
        }
    }
    if (sync.strength >= sure_sync_agreement * sure_sync_agreement) {
        return measure(sync, sync_bits()).first;
    }
    return std::nullopt;
}

void preamble_reader::read_symbols(double start, std::size_t count) {
    d_symbols.resize(count);
    d_filter.read(start, d_filter.samples(1), d_symbols);
    rescale(d_symbols.data(), count, 0, d_gain, impulse_limit(d_noise), d_symbols.data());
}

/// In deep noise the sync word is too short to tell the phase at the header's end.
std::optional<header_word> preamble_reader::decode_header() {
    const observation seen{d_symbols, sync_bits(), d_noise};
    const std::vector<carrier_fit> fits = search_carrier(seen, seen.blocks(), sync_range);
    std::vector<double> tried;
    for (const auto& [value, log_likelihood] : fits) {
        if (tried.size() == max_header_tries ||
            log_likelihood < fits.front().log_likelihood - max_try_handicap) {
            break;
        }
        if (std::any_of(tried.begin(), tried.end(), [frequency = value.frequency](double other) {
                return std::abs(frequency - other) < two_pi * min_try_distance;
            })) {
            continue;
        }
        tried.push_back(value.frequency);
        const std::vector<float> soft = real_parts(without(value, d_symbols));
        if (correlation(soft.data(), sync_bits()).strength() >= min_sync_agreement) {
            if (const auto word = d_decoder.read_header(&soft[sync_length], false)) {
                return word;
            }
        }
    }
    return std::nullopt;
}

/// The symbols must have been read from `start` on.
double preamble_reader::best_start(double start, const bit_vector& known, const carrier& guide) {
    const double step = d_filter.samples(0.25);
    const auto amplitude = [&] {
        complex_vector symbols = without(guide, d_symbols);
        return std::abs(remove_bits(symbols, known));
    };
    const double on_time = amplitude();
    read_symbols(start - step, known.size());
    const double early = amplitude();
    read_symbols(start + step, known.size());
    return start + step * peak_between(early, on_time, amplitude());
}

std::pair<preamble, double> preamble_reader::measure(const sync_candidate& sync,
                                                     const bit_vector& known) {
    read_symbols(sync.start, known.size());
    const observation seen{d_symbols, known, d_noise};
    const carrier guide = search_carrier(seen, seen.blocks(), sync_range).front().value;

    preamble found;
    found.start = best_start(sync.start, known, guide);
    read_symbols(found.start, known.size());
    auto [symbols, frequency] = track_carrier(seen, preamble_model, guide, seen.blocks());
    found.carrier_offset = sync.carrier_offset + frequency / two_pi;
    const double agreement = correlation(real_parts(symbols).data(), known).strength();

    const complex mean = remove_bits(symbols, known);
    const double power = std::max(std::norm(mean), 1e-6F);
    const double noise = noise_in(symbols, mean, known, -two_pi * found.carrier_offset);
    found.amplitude = std::sqrt(power) * d_filter.unit() / d_gain;
    found.noise = std::clamp(noise / power, 1e-6, 1e6);
    return {found, agreement};
}

} // namespace gr::nupga::modem
