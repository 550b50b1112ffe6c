#include "preamble_reader.h"

#include "../packets/correlation.h"
#include "carrier_search.h"
#include "carrier_tracker.h"
#include "kernels.h"

#include <cmath>

namespace gr::nupga::modem {

using namespace packets;

namespace {

using namespace tuning::header;

std::vector<float> real_parts(const complex_vector& symbols) {
    std::vector<float> parts(symbols.size());
    std::transform(symbols.begin(), symbols.end(), parts.begin(),
                   [](complex symbol) { return symbol.real(); });
    return parts;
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

/// Looks for the known symbols at other delays, in what their main path leaves.
std::optional<int> last_echo(complex_vector symbols, const bit_vector& known) {
    const symbol_vector sent = bpsk_symbols(known);
    const auto count = static_cast<int>(sent.size());
    const complex gain = remove_multiple(symbols.data(), sent.data(), count);
    const double least = std::max(min_echo_evidence * mean_power(symbols) / count,
                                  tuning::paths::min_power * std::norm(gain));
    for (int delay = tuning::paths::max_delay; delay >= -tuning::paths::max_delay; --delay) {
        const complex sum = correlate(&symbols[std::max(delay, 0)], &sent[std::max(-delay, 0)],
                                      count - std::abs(delay));
        if (std::norm(sum) > least * count * count) {
            return std::max(delay, 0);
        }
    }
    return std::nullopt;
}

/// How far the detector's offset is off, in radians a symbol, by the path that it found.
double frequency_error(const half_symbols& heard, const sync_candidate& sync) {
    complex_vector symbols(preamble_length);
    for (int index = 0; index < preamble_length; ++index) {
        symbols[index] = heard.values[half_symbols::index_of(index, 0)];
    }
    const double strength = std::min(sync.strength, 0.99);
    const auto gain = static_cast<float>(1 / std::sqrt(strength * mean_power(symbols) + 1e-12));
    rescale(symbols.data(), symbols.size(), 0, gain, 1e3, symbols.data());
    const observation seen{symbols, sync_bits(), 1 / strength - 1};
    return search_carrier(seen, seen.blocks(), range).front().value.frequency;
}

/// What a channel that was estimated from the known symbols of `head` says of them.
preamble measured(preamble head, const channel_estimate& channel, double samples_per_symbol) {
    head.start += channel.strongest().delay * samples_per_symbol;
    head.carrier_offset += channel.carrier_error();
    head.amplitude = channel.amplitude();
    head.noise = channel.noise_at(preamble_length / 2 / knot_spacing) / channel.power();
    head.depth = cleaning::pulses_and_tones;
    // Even without echoes, one steady path has failed.
    head.echo_delay = 0;
    for (const burst_echo& echo : channel.echoes()) {
        head.echo_delay = std::max(*head.echo_delay, static_cast<int>(std::ceil(echo.delay)));
    }
    return head;
}

} // namespace

double preamble_reader::reads_until(const sync_candidate& sync) const {
    return sync.start + d_filter.samples(preamble_length + pulse_reach(d_filter.shape().roll_off));
}

std::optional<preamble> preamble_reader::read(const sync_candidate& sync, bool within_burst) {
    const double last = sync.start + d_filter.samples(preamble_length - 1);
    d_filter.load({sync.start, last, reads_until(sync)}, sync.carrier_offset, sync.depth);
    d_symbols.resize(sync_length - sync_guard);
    d_filter.read(sync.start + d_filter.samples(sync_guard), d_filter.samples(1), d_symbols);
    const double strength = std::min(sync.strength, 0.99);
    d_gain = 1 / std::sqrt(strength * mean_power(d_symbols) + 1e-12);
    d_noise = 1 / strength - 1;

    read_symbols(sync.start, preamble_length);
    if (const auto word = decode_header()) {
        // The header's CRC alone would let noise through many times an hour.
        auto [found, agreement] = measure(sync, preamble_bits(*word));
        if (agreement >= min_agreement) {
            found.word = word;
            return found;
        }
    }
    if (sync.strength < (within_burst ? min_strength_within_burst : min_strength_to_equalize)) {
        return std::nullopt;
    }
    std::optional<preamble> unread;
    if (sync.strength >= sure_sync_agreement * sure_sync_agreement) {
        unread = measure(sync, sync_bits()).first;
    }
    const std::optional<preamble> found = read_equalized(sync);
    return found ? found : unread;
}

std::optional<preamble> preamble_reader::read_equalized(const sync_candidate& sync) {
    preamble head;
    head.start = sync.start;
    half_symbols heard(d_filter, sync.start, d_filter.samples(1), preamble_length,
                       reads_until(sync), sync.carrier_offset);
    heard.condition(d_tools.band);
    const double error = frequency_error(heard, sync);
    heard.turn_back(error);
    head.carrier_offset = sync.carrier_offset + error / two_pi;

    const symbol_plan plan{sync_bits(), preamble_length};
    const std::vector<float> llrs = equalizer(heard, plan, d_tools).symbols().bpsk_llrs();
    head.word = d_decoder.read_header(llrs.data(), false);
    if (!head.word) {
        return std::nullopt;
    }
    const bit_vector known = preamble_bits(*head.word);
    const correlation agreement(llrs.data(), {known.begin() + sync_length, known.end()});
    if (agreement.strength() < min_agreement) {
        return std::nullopt;
    }
    return measured(head, {std::move(heard), known, d_tools.halves}, d_filter.samples(1));
}

void preamble_reader::read_symbols(double start, std::size_t count) {
    d_symbols.resize(count);
    d_filter.read(start, d_filter.samples(1), d_symbols);
    rescale(d_symbols.data(), count, 0, d_gain, impulse_limit(d_noise), d_symbols.data());
}

/// In deep noise the sync word is too short to tell the phase at the header's end.
std::optional<header_word> preamble_reader::decode_header() {
    const observation seen{d_symbols, sync_bits(), d_noise};
    const std::vector<carrier_fit> fits = search_carrier(seen, seen.blocks(), range);
    std::vector<double> tried;
    for (const auto& [value, log_likelihood] : fits) {
        if (tried.size() == max_tries ||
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
    const carrier guide = search_carrier(seen, seen.blocks(), range).front().value;

    preamble found;
    found.start = best_start(sync.start, known, guide);
    read_symbols(found.start, known.size());
    auto [symbols, frequency] = track_carrier(seen, model, guide, seen.blocks());
    found.carrier_offset = sync.carrier_offset + frequency / two_pi;
    const double agreement = correlation(real_parts(symbols).data(), known).strength();

    found.echo_delay = last_echo(symbols, known);
    found.depth = sync.depth;

    const complex mean = remove_bits(symbols, known);
    const double power = std::max(std::norm(mean), 1e-6F);
    const double noise = noise_in(symbols, mean, known, -two_pi * found.carrier_offset);
    found.amplitude = std::sqrt(power) * d_filter.unit() / d_gain;
    found.noise = std::clamp(noise / power, 1e-6, 1e6);
    return {found, agreement};
}

} // namespace gr::nupga::modem
