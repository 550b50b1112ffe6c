#include "demodulator.h"

#include "carrier_search.h"
#include "carrier_tracker.h"
#include "phase_refiner.h"
#include "symbol_clock.h"

namespace gr::nupga::modem {
namespace {

const std::vector<complex>& points_of(const symbol_plan& plan) {
    static const constellation qpsk = constellation::named("qpsk");
    static const constellation qam = constellation::named("16qam");
    return (plan.bits_per_symbol == 2 ? qpsk : qam).points();
}

} // namespace

double demodulator::preamble_noise() const {
    return std::max(d_head.noise, tuning::body::least_noise);
}

/// Beyond the channel's capacity, more attempts are a waste of time.
bool demodulator::has_a_chance(double rate, double noise) const {
    return d_plan.bits_per_symbol == 1 ? rate < std::log2(1 + 2 / noise) / 2
                                       : rate * d_plan.bits_per_symbol < std::log2(1 + 1 / noise);
}

/// Whether one steady path explains the symbols as well as it does the preamble.
bool demodulator::is_plain() const {
    const double factor = tuning::body::unsteady_noise;
    const double power = mean_power(d_best.values) / (1 + d_head.noise);
    // The power of few symbols tells little.
    const double spread = 0.2 + 3 / std::sqrt(static_cast<double>(d_best.values.size()) + 1);
    return !d_head.echo_delay && d_best.noise < factor * d_head.noise &&
           std::abs(power - 1) < spread;
}

/// The matched filter's outputs at amplitude 1.
complex_vector demodulator::read_outputs(const burst_timing& timing, int per_symbol,
                                         cleaning depth) const {
    const double last = timing.start + (d_plan.length - 1) * timing.period;
    d_filter.load({timing.start, last, d_limit}, d_head.carrier_offset, depth);
    complex_vector outputs(d_plan.length * per_symbol);
    d_filter.read(timing.start, timing.period / per_symbol, outputs);

    const auto gain = static_cast<float>(std::min(d_filter.unit() / d_head.amplitude, 1e12));
    const float limit = depth == cleaning::none ? 1e3F : impulse_limit(preamble_noise());
    rescale(outputs.data(), outputs.size(), 0, gain, limit, outputs.data());
    return outputs;
}

burst_timing demodulator::find_timing() const {
    const burst_timing nominal{d_head.start, d_filter.samples(1)};
    const clock_error error =
        estimate_clock(read_outputs(nominal, 2, d_head.depth), preamble_noise());
    return {nominal.start + error.delay * nominal.period, nominal.period * (1 + error.stretch)};
}

bool demodulator::read(const burst_timing& timing, double rate, const judge& accepts) {
    d_timing = timing;
    d_amplitude = d_head.amplitude;
    d_outputs = read_outputs(timing, 1, d_head.depth);
    note_interference();
    const bool accepted = read_one_path(rate, accepts) || equalize(rate, accepts);
    if (d_tries > 1) {
        d_tools.retries.settle(d_plan.length, d_tries - 1, accepted);
    }
    return accepted;
}

/// Every burst gets the equalizer once.
bool demodulator::may_try() {
    const bool allowed = d_tries == 0 || d_tools.retries.is_left();
    d_tries += allowed ? 1 : 0;
    return allowed;
}

void demodulator::note_interference() {
    d_tones = d_filter.tones(d_amplitude);
    d_blanked = d_filter.blanked();
}

complex_vector demodulator::without_carrier(const tuning::carrier::tracking& way) const {
    const observation seen{d_outputs, d_plan.known, preamble_noise(), d_plan.has_pilots()};
    const int blocks = way.search_length / block_length;
    const carrier guide = search_carrier(seen, blocks, tuning::carrier::range).front().value;
    return track_carrier(seen, way.model, guide, blocks).symbols;
}

soft_symbols demodulator::softened(const complex_vector& turned) const {
    // The filter took the burst's own mean for DC, and so added a tone.
    const double noise =
        measure_noise(turned, d_plan, d_head.noise, -two_pi * d_head.carrier_offset);
    const bool worse = noise > tuning::body::unsteady_noise * preamble_noise();
    return {{turned.begin() + d_plan.known_length(), turned.end()},
            float_vector(d_plan.length - d_plan.known_length(),
                         static_cast<float>(worse ? noise : preamble_noise())),
            noise};
}

bool demodulator::read_one_path(double rate, const judge& accepts) {
    using tuning::carrier::nimble;
    using tuning::carrier::steady;
    const auto refined = [&](const complex_vector& turned, const carrier_model& model) {
        return refine_phase({turned, d_plan.known, preamble_noise()}, points_of(d_plan), model);
    };
    const complex_vector turned = without_carrier(steady);
    d_best = softened(turned);
    if (accepts(d_best)) {
        return true;
    }
    // With echoes, a better carrier is not what is missing.
    if (d_head.echo_delay || !has_a_chance(rate, preamble_noise())) {
        return false;
    }
    if (d_plan.has_pilots()) {
        d_best = softened(refined(turned, steady.model));
        if (accepts(d_best)) {
            return true;
        }
    }
    const complex_vector followed = without_carrier(nimble);
    soft_symbols last = softened(d_plan.has_pilots() ? refined(followed, nimble.model) : followed);
    const bool accepted = accepts(last);
    if (accepted) {
        d_best = std::move(last);
    }
    return accepted;
}

bool demodulator::equalize(double rate, const judge& accepts) {
    d_tried_equalizer = true;
    if (d_plan.length == d_plan.known_length()) {
        return false;
    }
    // Paths that fade mislead the clock, so the preamble's timing is tried first.
    std::vector<burst_timing> timings = {{d_head.start, d_filter.samples(1)}};
    const double stretch = d_timing.period / d_filter.samples(1) - 1;
    if (std::abs(stretch) * d_plan.length > tuning::clock::pull_in) {
        timings.push_back(d_timing);
    }
    // If so, only interference that the preamble's reader did not see is worth the trouble.
    const bool too_noisy = is_plain() && !has_a_chance(rate, preamble_noise());
    // How the band is weighed matters most where the code is near its limit.
    const double snr =
        tuning::whitening::snr_factor * (std::exp2(rate * d_plan.bits_per_symbol) - 1);
    for (const auto& [start, period] : timings) {
        const half_symbols heard(d_filter, start, period, d_plan.length, d_limit,
                                 d_head.carrier_offset);
        half_symbols conditioned = heard;
        if (conditioned.condition(d_tools.band, snr) && equalize_once(conditioned, rate, accepts)) {
            return true;
        }
        if (too_noisy && d_filter.tones(d_amplitude).size() <= d_tones.size()) {
            return false;
        }
        if (equalize_once(heard, rate, accepts)) {
            return true;
        }
    }
    return false;
}

bool demodulator::equalize_once(const half_symbols& heard, double rate, const judge& accepts) {
    if (!may_try()) {
        return false;
    }
    equalizer passes(heard, d_plan, d_tools);
    soft_symbols soft = passes.symbols();
    bool accepted = accepts(soft);
    if (!accepted && has_a_chance(rate / 2, soft.noise) &&
        !(passes.channel().paths().size() == 1 && is_plain()) && may_try()) {
        passes.persist();
        soft = passes.symbols();
        accepted = accepts(soft);
    }
    // One path's measure of a body that it does not explain means little.
    if (accepted || (d_equalized || is_plain() ? soft.noise < 0.9 * d_best.noise : true)) {
        d_best = std::move(soft);
        d_equalized = true;
        d_amplitude = passes.channel().amplitude();
        d_echoes = passes.channel().echoes();
        note_interference();
    }
    return accepted;
}

void demodulator::describe(received_burst& burst) {
    if (!d_tried_equalizer && d_best.noise > tuning::body::negligible_noise && !is_plain()) {
        const double before = d_best.noise;
        equalize(0, [before](const soft_symbols& soft) { return soft.noise < before; });
    }
    burst.esn0_db = -10 * std::log10(d_best.noise);
    burst.evm = std::sqrt(d_best.noise);
    burst.power_db = 20 * std::log10(d_amplitude);
    burst.echoes = d_echoes;
    burst.tones = d_tones;
    burst.blanked = d_blanked;
    burst.symbols.assign(d_best.values.begin(), d_best.values.end());

    complex phase = 1e-9F;
    for (int index = 0; index < d_plan.known_length(); ++index) {
        phase += d_outputs[index] * static_cast<float>(2 * d_plan.known[index] - 1);
    }
    if (!d_tones.empty() || d_blanked > 0) {
        d_outputs = read_outputs(d_timing, 1, cleaning::none);
    }
    const auto scale = static_cast<float>(d_head.amplitude / d_amplitude);
    const complex back = std::conj(phase) / std::abs(phase) * scale;
    burst.raw_symbols.resize(burst.symbols.size());
    std::transform(d_outputs.begin() + d_plan.known_length(), d_outputs.end(),
                   burst.raw_symbols.begin(), [back](complex value) { return times(value, back); });
}

} // namespace gr::nupga::modem
