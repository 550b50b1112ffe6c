#include "equalizer.h"

#include "bpsk_follower.h"
#include "tuning.h"

namespace gr::nupga::modem {
namespace {

constexpr int symbol_bins = half_bins / 2;
// A symbol with more noise than this is erased.
constexpr float most_noise = 1e3;
// The variance that blanking leaves on a symbol, over the share that it takes of its samples.
constexpr float blanking_spill = 0.4;

symbol_beliefs known_symbols(const symbol_plan& plan) {
    symbol_beliefs beliefs{complex_vector(plan.length), float_vector(plan.length)};
    for (int index = 0; index < plan.length; ++index) {
        beliefs.means[index] = plan.known_at(index);
        beliefs.variances[index] = 1 - std::norm(beliefs.means[index]);
    }
    return beliefs;
}

} // namespace

equalizer::equalizer(half_symbols heard, const symbol_plan& plan, shared_tools& tools)
    : d_plan(plan), d_filter(tools.symbols), d_channel(std::move(heard), plan.known, tools.halves),
      d_values(plan.length), d_noises(plan.length) {
    using namespace tuning::equalizer;
    d_channel.expect(known_symbols(plan));
    if (plan.has_pilots()) {
        d_channel.track();
        d_channel.expect(d_channel.beliefs());
        d_channel.hold_still(plan.known_length());
        d_channel.track();
    } else {
        d_channel.set_tracks(follow_bpsk(d_channel, plan));
    }
    filter();
    measure_noise();
    for (double before = 0;
         d_passes < min_passes || (d_passes < max_passes && d_noise < min_progress * before);) {
        before = d_noise;
        pass();
    }
}

void equalizer::persist() {
    d_channel.release();
    for (int count = 0; count < tuning::equalizer::further_passes; ++count) {
        pass();
    }
}

void equalizer::pass() {
    d_channel.expect(new_beliefs());
    d_channel.track();
    // A path may have been in a fade during the preamble.
    if (++d_passes % 3 == 2) {
        d_channel.add_path();
    }
    filter();
    measure_noise();
}

float equalizer::noise_at(int knot) const {
    return d_channel.noise_at(knot) + d_channel.gain_error_at(knot);
}

equalizer::gathered equalizer::gather() const {
    const int length = d_plan.length;
    gathered all{complex_vector(length), float_vector(length), float_vector(length)};
    for (const path& way : d_channel.paths()) {
        const finger rest = d_channel.residual_by(way);
        const complex_vector gains = way.gains(length);
        for (int index = 0; index < length; ++index) {
            all.sums[index] += times(rest.values[index], std::conj(gains[index]));
            all.powers[index] += std::norm(gains[index]);
            all.kept_powers[index] += std::norm(gains[index]) * rest.kept[index];
        }
    }
    for (int knot = 0; knot < knots_of(length); ++knot) {
        const knot_span span(knot, length);
        const float weight = 1 / noise_at(knot);
        for (int index = span.first; index < span.end; ++index) {
            all.sums[index] *= weight;
        }
    }
    return all;
}

/// The power that the paths bring together at each frequency of the symbols, over the sum of
/// theirs.
float_vector equalizer::channel_spectrum(int knot) const {
    std::array<complex, half_bins> response{};
    float power = 1e-20F;
    for (const path& way : d_channel.paths()) {
        const complex gain = way.track.gains[knot];
        power += std::norm(gain);
        for (int bin = 0; bin < half_bins; ++bin) {
            response[bin] += times(gain, way.spectrum[bin]);
        }
    }
    float_vector spectrum(symbol_bins);
    for (int bin = 0; bin < symbol_bins; ++bin) {
        spectrum[bin] = (std::norm(response[bin]) + std::norm(response[bin + symbol_bins])) / power;
    }
    if (d_plan.bits_per_symbol == 1) {
        // Real symbols come at each frequency and at its mirror image.
        for (int bin = 1; bin < symbol_bins / 2; ++bin) {
            spectrum[bin] = spectrum[symbol_bins - bin] =
                (spectrum[bin] + spectrum[symbol_bins - bin]) / 2;
        }
    }
    return spectrum;
}

void equalizer::filter() {
    const gathered all = gather();
    const symbol_beliefs& beliefs = d_channel.beliefs();
    float_vector response(symbol_bins);
    // Far from the unknown symbols, nothing would change.
    for (int knot = d_plan.known_length() / knot_spacing; knot < knots_of(d_plan.length); ++knot) {
        const knot_span span(knot, d_plan.length);
        const float power =
            std::accumulate(&all.powers[span.first], all.powers.data() + span.end, 1e-20F) /
            static_cast<float>(span.end - span.first);
        const float snr = power / noise_at(knot);
        const float doubt = axis_factor() * beliefs.variance_at(knot);
        const float_vector spectrum = channel_spectrum(knot);
        for (int bin = 0; bin < symbol_bins; ++bin) {
            response[bin] = 1 / (1 + doubt * snr * spectrum[bin]);
        }
        // The filter's gain for the symbol itself, and the noise that it leaves.
        float gain = 0;
        float passed = 0;
        volk_32f_x2_dot_prod_32f(&gain, spectrum.data(), response.data(), symbol_bins);
        volk_32f_accumulator_s32f(&passed, response.data(), symbol_bins);
        gain = std::max(snr * gain / symbol_bins, 1e-20F);
        const float noise = passed / symbol_bins / gain;

        const int first = knot * knot_spacing - symbol_bins / 2;
        const complex* filtered = d_filter.around(all.sums, first, response);
        for (int index = span.first; index < span.end; ++index) {
            const float share = all.kept_powers[index] / power;
            const float blanked = 1 - all.kept_powers[index] / (all.powers[index] + 1e-20F);
            const float blur = noise + blanking_spill * doubt * blanked;
            const bool heard = blur < most_noise * share;
            d_values[index] =
                heard ? beliefs.means[index] + filtered[index - first] / (share * gain) : 0;
            d_noises[index] = heard ? blur / share : most_noise;
        }
    }
}

/// Compares how far the symbols lie from their points with how far they should.
void equalizer::measure_noise() {
    const int knots = knots_of(d_plan.length);
    const int first_knot = d_plan.known_length() / knot_spacing;
    std::vector<float> before(knots);
    std::vector<float> noises(knots);
    for (int knot = 0; knot < knots; ++knot) {
        before[knot] = noise_at(knot);
        const knot_span span(knot, d_plan.length);
        // One symbol that agrees, for a knot that has next to none.
        float ratio = 1;
        float count = 1;
        for (int index = span.first; index < span.end && knot >= first_knot; ++index) {
            const float known = d_plan.known_at(index);
            if (d_noises[index] < most_noise) {
                const auto [mean, variance] =
                    known != 0
                        ? symbol_belief{known, 0}
                        : belief_in(d_values[index], d_noises[index], d_plan.bits_per_symbol);
                const complex miss = d_values[index] - mean;
                const float error =
                    d_plan.bits_per_symbol == 1 ? miss.real() * miss.real() : std::norm(miss);
                ratio += axis_factor() * (error + variance) / d_noises[index];
                ++count;
            }
        }
        const float measured = before[knot] * ratio / count;
        noises[knot] = std::max(measured - d_channel.gain_error_at(knot), measured / 3);
    }
    d_channel.set_noises(noises);

    // The mean squared error of the best linear estimates, to which an erased symbol adds just 1.
    double error = 0;
    for (int knot = first_knot; knot < knots; ++knot) {
        const knot_span span(knot, d_plan.length);
        const float change = noise_at(knot) / before[knot];
        for (int index = std::max(span.first, d_plan.known_length()); index < span.end; ++index) {
            d_noises[index] = std::min(d_noises[index] * change, most_noise);
            error += d_noises[index] / (1 + d_noises[index]);
        }
    }
    d_noise = (error + 1e-9) / (d_plan.length - d_plan.known_length() - error + 1e-9);
}

symbol_beliefs equalizer::new_beliefs() const {
    const int knots = knots_of(d_plan.length);
    const symbol_beliefs& old = d_channel.beliefs();
    symbol_beliefs next = old;
    // Sums at each knot, with an empty one at either end: of the unknown symbols, of how closely
    // their means follow their values, and of their precisions.
    std::vector<std::array<float, 3>> sums(knots + 2);
    for (int index = d_plan.known_length(); index < d_plan.length; ++index) {
        if (d_plan.known_at(index) == 0) {
            const auto [mean, variance] =
                belief_in(d_values[index], d_noises[index], d_plan.bits_per_symbol);
            next.means[index] = mean;
            next.variances[index] = variance;
            auto& [count, following, precision] = sums[knots_of(index + 1)];
            count += 1;
            following += axis_factor() * variance / d_noises[index];
            precision += 1 / d_noises[index];
        }
    }

    const float damping = d_passes == 0 ? 1 : tuning::equalizer::damping;
    for (int index = d_plan.known_length(); index < d_plan.length; ++index) {
        if (d_plan.known_at(index) != 0) {
            continue;
        }
        const auto near = [&, knot = knots_of(index + 1)](int which) {
            return sums[knot - 1][which] + sums[knot][which] + sums[knot + 1][which];
        };
        // A symbol that is far noisier than its neighbours has told little of itself.
        const float usual = std::min(1.0F, near(0) / (near(2) * d_noises[index]));
        const float noise = d_noises[index] / axis_factor();
        const float own = std::min(usual * near(1) / near(0), 0.97F);
        const float left = std::min(noise * own / (1 - own), 1.0F);
        const complex value =
            d_plan.bits_per_symbol == 1 ? d_values[index].real() : d_values[index];
        complex mean = left < 1 ? (next.means[index] - own * value) / (1 - own) : 0;
        mean = {std::clamp(mean.real(), -2.0F, 2.0F), std::clamp(mean.imag(), -2.0F, 2.0F)};
        const float variance = std::max(left, usual < 0.5F ? next.variances[index] : 0);
        next.means[index] = old.means[index] + damping * (mean - old.means[index]);
        next.variances[index] = old.variances[index] + damping * (variance - old.variances[index]);
    }
    return next;
}

soft_symbols equalizer::symbols() const {
    soft_symbols soft{{d_values.begin() + d_plan.known_length(), d_values.end()},
                      {d_noises.begin() + d_plan.known_length(), d_noises.end()},
                      std::clamp(d_noise, 1e-6, 1e6)};
    // Beside LLRs of much more than 40, the decoder's integers would lose those in a fade.
    const float least = std::pow(half_spacing(d_plan.bits_per_symbol), 2.0F) / 10;
    for (float& noise : soft.noises) {
        noise = std::max(noise, least);
    }
    return soft;
}

} // namespace gr::nupga::modem
