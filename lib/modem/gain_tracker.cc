#include "gain_tracker.h"

namespace gr::nupga::modem {
namespace {

// From one agility that is tried to the next, the smoothing grows by the fourth root of this.
constexpr double agility_step = 6;

/// The states at a reading, before and after it.
struct filter_step {
    gain_state predicted;
    gain_state updated;
};

/// Returns the readings' log-likelihood.
double filter_forwards(const std::vector<gain_reading>& readings, double power, double agility,
                       double jump, std::vector<filter_step>& steps) {
    gain_state state{{}, {}, power, 0, 1e-3 * power + 10 * agility};
    double log_likelihood = 0;
    for (std::size_t index = 0; index < readings.size(); ++index) {
        const gain_reading& reading = readings[index];
        const double miss = std::norm(std::complex<double>(reading.value) - state.gain);
        const double spread = 1 + state.gain_variance * reading.weight;
        const double surprise = miss * reading.weight / spread;
        log_likelihood -= std::min(surprise, jump) + std::log(static_cast<float>(spread));
        if (surprise > jump) {
            state.gain_variance += 10 * miss;
        }
        steps[index].predicted = state;
        state.update(reading);
        steps[index].updated = state;
        state.advance(agility);
    }
    return log_likelihood;
}

/// The smoother of Rauch, Tung and Striebel: what the next step's final state says of this one.
gain_state smoothed(const gain_state& now, const gain_state& predicted, const gain_state& next) {
    const double determinant = predicted.gain_variance * predicted.slope_variance -
                               predicted.covariance * predicted.covariance;
    if (!(determinant > 0)) {
        return now;
    }
    using row = std::pair<double, double>;
    const auto pull = [&](double with_gain, double with_slope) {
        const double ahead = with_gain + with_slope;
        return row{
            (ahead * predicted.slope_variance - with_slope * predicted.covariance) / determinant,
            (with_slope * predicted.gain_variance - ahead * predicted.covariance) / determinant};
    };
    const auto moved = [&](const row& by) {
        return by.first * (next.gain - predicted.gain) + by.second * (next.slope - predicted.slope);
    };
    const auto learnt = [&](const row& one, const row& other) {
        return one.first * other.first * (next.gain_variance - predicted.gain_variance) +
               (one.first * other.second + one.second * other.first) *
                   (next.covariance - predicted.covariance) +
               one.second * other.second * (next.slope_variance - predicted.slope_variance);
    };
    const row gain = pull(now.gain_variance, now.covariance);
    const row slope = pull(now.covariance, now.slope_variance);
    return {now.gain + moved(gain), now.slope + moved(slope),
            now.gain_variance + learnt(gain, gain), now.covariance + learnt(gain, slope),
            now.slope_variance + learnt(slope, slope)};
}

} // namespace

void gain_state::advance(double agility) {
    gain += slope;
    gain_variance += 2 * covariance + slope_variance + agility / 3;
    covariance += slope_variance + agility / 2;
    slope_variance += agility;
}

void gain_state::update(const gain_reading& reading) {
    const double share = reading.weight / (1 + gain_variance * reading.weight);
    const std::complex<double> miss = share * (std::complex<double>(reading.value) - gain);
    gain += gain_variance * miss;
    slope += covariance * miss;
    slope_variance -= share * covariance * covariance;
    covariance *= 1 - share * gain_variance;
    gain_variance *= 1 - share * gain_variance;
}

gain_track smooth_gain(const std::vector<gain_reading>& readings, const gain_limits& limits) {
    const auto count = static_cast<double>(readings.size());
    double weight = 0;
    double energy = 0;
    for (const gain_reading& reading : readings) {
        weight += reading.weight;
        energy += reading.weight * std::norm(std::complex<double>(reading.value));
    }
    gain_track track{std::vector<complex>(readings.size()), std::vector<float>(readings.size())};
    if (!(weight > 0 && energy > 0)) {
        return track;
    }
    const double noise = count / weight;
    const double power = std::max(energy / weight - noise, 0.1 * noise);
    const double most = limits.min_smoothing > 0 ? noise / std::pow(limits.min_smoothing, 4)
                                                 : std::max(noise, 0.02 * power);

    std::vector<filter_step> steps(readings.size());
    std::vector<filter_step> trial(readings.size());
    double best = filter_forwards(readings, power, most, limits.jump, steps);
    for (double agility = most; agility * std::pow(count, 4) > noise;) {
        agility /= agility_step;
        const double likelihood = filter_forwards(readings, power, agility, limits.jump, trial);
        if (likelihood > best) {
            best = likelihood;
            steps.swap(trial);
        } else if (likelihood < best - 10) {
            break;
        }
    }

    gain_state state = steps.back().updated;
    for (std::size_t index = readings.size(); index-- > 0;) {
        if (index + 1 < readings.size()) {
            state = smoothed(steps[index].updated, steps[index + 1].predicted, state);
        }
        track.gains[index] = complex(state.gain);
        track.variances[index] = static_cast<float>(std::max(state.gain_variance, 0.0));
    }
    return track;
}

complex remove_multiple(complex* target, const complex* carrier, int count) {
    const float energy = correlate(carrier, carrier, count).real();
    const complex gain = correlate(target, carrier, count) / std::max(energy, 1e-6F);
    for (int index = 0; index < count; ++index) {
        target[index] -= times(gain, carrier[index]);
    }
    return gain;
}

void subtract_with_gains(complex* target, const complex* carrier, int count,
                         const std::vector<complex>& knots, double first, int spacing) {
    const int lines = std::max(1, static_cast<int>(knots.size()) - 1);
    for (int line = 0, index = 0; line < lines; ++line) {
        const double from = first + line * spacing;
        const int end =
            line + 1 < lines ? std::min(count, static_cast<int>(from) + spacing) : count;
        const complex slope =
            knots.size() > 1 ? (knots[line + 1] - knots[line]) / static_cast<float>(spacing) : 0;
        const complex gain = knots[line] + slope * static_cast<float>(index - from);
        for (const int begin = index; index < end; ++index) {
            target[index] -=
                times(gain + slope * static_cast<float>(index - begin), carrier[index]);
        }
    }
}

} // namespace gr::nupga::modem
