#include "channel_estimate.h"

#include "interpolator.h"
#include "path_search.h"
#include "tuning.h"

#include <utility>

namespace gr::nupga::modem {
namespace {

constexpr int lead = half_symbols::lead;
// In symbols: how far the clock may move the burst's end, and a delay may move in one step.
constexpr double max_slip = 2;
constexpr double max_delay_step = 0.25;
static_assert(2 * (lead - tuning::paths::max_delay - max_slip) > interpolator_reach);
// Half symbols of silence around the shaped ones, for a path to be read from.
constexpr int padding = 2 * lead;
// Minus the second derivative of a pulse at its peak, in symbols. The roll-off matters little.
constexpr double pulse_curvature = 3.5;
// Of the burst's power. The model itself is no more exact.
constexpr double least_noise = 1e-4;

} // namespace

struct channel_estimate::lateness {
    double weight = 0;
    double sum = 0;
    /// The same times the symbol's index, and the weight times its square.
    double weight_moment = 0;
    double moment = 0;
    double square_moment = 0;

    void add(double index, double more_weight, double more) {
        weight += more_weight;
        sum += more;
        weight_moment += more_weight * index;
        moment += more * index;
        square_moment += more_weight * index * index;
    }
    [[nodiscard]] double middle() const { return weight_moment / (weight + 1e-9); }
};

struct channel_estimate::path_readings {
    std::vector<gain_reading> gains;
    /// The residual's slope, weighed as for the gains.
    std::vector<complex> slopes;
};

channel_estimate::channel_estimate(half_symbols heard, const packets::bit_vector& known,
                                   spectral_filter& shaper)
    : d_heard(std::move(heard)), d_shaper(shaper) {
    for (int bin = 0; bin < half_bins / 2; ++bin) {
        const float miss = d_heard.pulse[bin] + d_heard.pulse[bin + half_bins / 2] - 1;
        d_spill += miss * miss * 2 / half_bins;
    }
    const packets::symbol_vector symbols = packets::bpsk_symbols(known);
    expect({{symbols.begin(), symbols.end()}, float_vector(symbols.size())});
    measure_noise();
    while (add_path()) {
        for (int sweep = 0; sweep < 2; ++sweep) {
            measure_noise();
            track();
            expect(d_beliefs);
        }
        measure_noise();
    }
}

void channel_estimate::expect(symbol_beliefs beliefs) {
    if (beliefs.means != d_beliefs.means) {
        complex_vector spaced(2 * (beliefs.length() + 2 * lead + padding));
        for (int index = 0; index < beliefs.length(); ++index) {
            spaced[padding + 2 * (lead + index)] = 2.0F * beliefs.means[index];
        }
        d_shaped = d_shaper.all_of(spaced, d_heard.pulse);
    }
    apply_corrections();
    d_beliefs = std::move(beliefs);
    const int knots = knots_of(length());
    if (static_cast<int>(d_noises.size()) < knots) {
        // The last knot's noise was measured with the symbols behind it still unknown.
        std::vector<float> earlier = d_noises;
        d_noises.resize(std::max<std::size_t>(d_noises.size(), 1) - 1);
        d_noises.resize(knots, earlier.empty() ? 1 : median_of(earlier));
    }
    d_residual.assign(d_heard.values.begin(), d_heard.values.begin() + 2 * (length() + 2 * lead));
    for (std::size_t index = 0; index < d_paths.size(); ++index) {
        gain_track& track = d_paths[index].track;
        track.gains.resize(knots, track.gains.back());
        track.variances.resize(knots, track.variances.back());
        lay(d_paths[index], d_arrivals[index]);
        subtract(d_arrivals[index], track.gains);
    }
    // The burst's own mean has been taken for DC. In a fade, that error would be the noise.
    remove_multiple(d_residual.data(), d_heard.dc.data(), static_cast<int>(d_residual.size()));
}

void channel_estimate::apply_corrections() {
    d_stretch += std::exchange(d_stretch_step, 0);
    const double most = 2 * max_slip / static_cast<double>(d_heard.values.size());
    // Unlike std::clamp, these stop a NaN, which would become an index.
    d_stretch = std::fmin(std::fmax(d_stretch, -most), most);

    std::complex<double> turn;
    for (std::size_t index = 0; index < d_paths.size(); ++index) {
        path& way = d_paths[index];
        const double delay = way.delay + std::exchange(d_delay_steps[index], 0);
        const auto crowds = [&](const path& other) {
            const double distance = std::abs(delay - other.delay);
            return &other != &way && distance < tuning::paths::min_distance &&
                   distance < std::abs(way.delay - other.delay);
        };
        if (std::abs(delay) <= tuning::paths::max_delay &&
            std::none_of(d_paths.begin(), d_paths.end(), crowds)) {
            way.delay = delay;
        }
        const std::vector<complex>& gains = way.track.gains;
        turn += correlate(gains.data() + 1, gains.data(), static_cast<int>(gains.size()) - 1);
    }

    // Gains that keep turning would need more agility than the fading does.
    const double frequency = std::arg(turn) / knot_spacing;
    d_frequency += frequency;
    d_heard.turn_back(frequency);
    for (path& way : d_paths) {
        for (std::size_t knot = 0; knot < way.track.gains.size(); ++knot) {
            way.track.gains[knot] *=
                phasor(-frequency * static_cast<double>(lead + knot * knot_spacing));
        }
    }
}

/// Where the first symbol arrives.
double channel_estimate::position_of(const path& way) const {
    return 2 * (lead + way.delay);
}

/// Works out what follows from a path's delay.
void channel_estimate::lay(path& way, complex_vector& arrivals) const {
    const double step = 1 / (1 + d_stretch);
    arrivals = interpolate(d_shaped, padding + 2 * lead - position_of(way) * step, step,
                           static_cast<int>(d_residual.size()));
    for (std::size_t index = 0; index < arrivals.size(); ++index) {
        arrivals[index] *= d_heard.kept[index];
    }
    way.spectrum.resize(half_bins);
    const complex step_turn = phasor(-two_pi * frequency_of(1) * way.delay);
    complex turn = phasor(two_pi * way.delay);
    for (int place = half_bins / 2; place < half_bins * 3 / 2; ++place) {
        way.spectrum[place % half_bins] = std::sqrt(d_heard.pulse[place % half_bins]) * turn;
        turn = times(turn, step_turn);
    }
}

void channel_estimate::subtract(const complex_vector& arrivals, const std::vector<complex>& gains) {
    subtract_with_gains(d_residual.data(), arrivals.data(), static_cast<int>(d_residual.size()),
                        gains, 2 * lead, 2 * knot_spacing);
}

finger channel_estimate::finger_of(const complex_vector& halves, const path& way) const {
    const double step = 2 * (1 + d_stretch);
    finger read{interpolate(halves, position_of(way), step, length()), float_vector(length())};
    const double first = position_of(way) + 0.5;
    for (int index = 0; index < length(); ++index) {
        read.kept[index] = d_heard.kept[static_cast<int>(first + index * step)];
    }
    return read;
}

bool channel_estimate::add_path() {
    const std::optional<double> delay =
        d_still_gains.empty() && d_paths.size() < tuning::paths::max_count
            ? search_path(d_residual, d_beliefs, d_paths)
            : std::nullopt;
    if (delay) {
        const std::size_t knots = d_noises.size();
        d_paths.push_back({*delay, {std::vector<complex>(knots), std::vector<float>(knots)}, {}});
        d_delay_steps.push_back(0);
        lay(d_paths.back(), d_arrivals.emplace_back());
        set_track(d_paths.size() - 1, smooth_gain(read_path(d_paths.back()).gains));
    }
    return delay.has_value();
}

void channel_estimate::track() {
    std::vector<path_readings> all;
    for (std::size_t index = 0; index < d_paths.size(); ++index) {
        all.push_back(read_path(d_paths[index]));
        if (d_still_gains.empty()) {
            set_track(index, smooth_gain(all.back().gains));
        }
    }
    if (!d_still_gains.empty()) {
        track_together(all);
    }

    // The paths share the clock, and each has its own delay.
    std::vector<lateness> lines;
    double weight = 1 / (tuning::clock::usual_error * tuning::clock::usual_error);
    double evidence = -weight * d_stretch;
    for (std::size_t index = 0; index < d_paths.size(); ++index) {
        const lateness& line = lines.emplace_back(lateness_of(d_paths[index], all[index]));
        evidence += line.moment - line.sum * line.middle();
        weight += line.square_moment - line.weight_moment * line.middle();
    }
    d_stretch_step = evidence / weight;
    for (std::size_t index = 0; index < d_paths.size(); ++index) {
        const double late = lines[index].sum / (lines[index].weight + 10);
        d_delay_steps[index] = std::clamp(late - d_stretch_step * lines[index].middle(),
                                          -max_delay_step, max_delay_step);
    }
}

channel_estimate::path_readings channel_estimate::read_path(const path& way) const {
    const finger rest = residual_by(way);
    const complex_vector slopes =
        differentiate(d_residual, position_of(way), 2 * (1 + d_stretch), length());
    path_readings read{std::vector<gain_reading>(d_noises.size()),
                       std::vector<complex>(d_noises.size())};
    for (int knot = 0; knot < static_cast<int>(d_noises.size()); ++knot) {
        // What is unknown of the symbols is noise too: by the other paths, and of this symbol.
        const float own = way.power_at(knot);
        float all = 0;
        for (const path& other : d_paths) {
            all += other.power_at(knot);
        }
        const float noise =
            d_noises[knot] + d_beliefs.variance_at(knot) * (all * (1 + d_spill) - own);
        complex sum;
        complex slope;
        float weight = 0;
        const knot_span span(knot, length());
        for (int symbol = span.first; symbol < span.end; ++symbol) {
            const complex sent = d_beliefs.means[symbol];
            const float trust = 1 / (noise + d_beliefs.variances[symbol] * own);
            sum += times(rest.values[symbol], trust * std::conj(sent));
            slope += times(slopes[symbol], trust * std::conj(sent));
            weight += trust * rest.kept[symbol] * std::norm(sent);
        }
        read.gains[knot] = {way.track.gains[knot] + sum / std::max(weight, 1e-6F), weight};
        read.slopes[knot] = slope;
    }
    return read;
}

channel_estimate::lateness channel_estimate::lateness_of(const path& way,
                                                         const path_readings& read) const {
    lateness line;
    for (int knot = 0; knot < static_cast<int>(d_noises.size()); ++knot) {
        const complex gain = way.track.gains[knot];
        // The slopes are by half symbols, and unknown neighbours blur them more than the values.
        const double blur =
            d_noises[knot] / (d_noises[knot] + d_beliefs.variance_at(knot) * std::norm(gain));
        line.add(knot * knot_spacing,
                 2 * blur * pulse_curvature * read.gains[knot].weight * std::norm(gain),
                 4 * blur * (read.slopes[knot] * std::conj(gain)).real());
    }
    return line;
}

void channel_estimate::set_track(std::size_t index, gain_track track) {
    std::vector<complex> changes = std::exchange(d_paths[index].track, std::move(track)).gains;
    for (std::size_t knot = 0; knot < changes.size(); ++knot) {
        changes[knot] = d_paths[index].track.gains[knot] - changes[knot];
    }
    subtract(d_arrivals[index], changes);
}

/// Only the phase is read. What weak beliefs say of a magnitude is biased, and would feed on
/// itself.
void channel_estimate::track_together(const std::vector<path_readings>& all) {
    std::vector<gain_reading> turns(d_noises.size());
    for (std::size_t knot = 0; knot < turns.size(); ++knot) {
        float miss = 0;
        float weight = 0;
        complex turn = 1e-9F;
        for (std::size_t index = 0; index < d_paths.size(); ++index) {
            const complex gain = d_paths[index].track.gains[knot];
            const gain_reading& reading = all[index].gains[knot];
            miss += reading.weight * (reading.value * std::conj(gain)).imag();
            weight += reading.weight * std::norm(gain);
            turn += gain * std::conj(d_still_gains[index]);
        }
        turns[knot] = {turn / std::abs(turn) * complex(1, miss / std::max(weight, 1e-6F)),
                       2 * weight};
    }
    const gain_track shared = smooth_gain(turns);
    for (std::size_t index = 0; index < d_paths.size(); ++index) {
        gain_track track = shared;
        for (std::size_t knot = 0; knot < turns.size(); ++knot) {
            track.gains[knot] *= d_still_gains[index] / (std::abs(shared.gains[knot]) + 1e-9F);
            track.variances[knot] *= std::norm(d_still_gains[index]);
        }
        set_track(index, std::move(track));
    }
}

void channel_estimate::hold_still(int known_length) {
    // The gains at the middle of the known symbols, and how far the others are from a turn of them.
    const int middle = known_length / 2 / knot_spacing;
    double misfit = 0;
    double doubt = 0;
    for (std::size_t knot = 0; knot < d_noises.size(); ++knot) {
        complex turn;
        for (const path& way : d_paths) {
            turn += way.track.gains[knot] * std::conj(way.track.gains[middle]);
            misfit += std::norm(way.track.gains[knot]) + std::norm(way.track.gains[middle]);
            doubt += way.track.variances[knot];
        }
        misfit -= 2 * std::abs(turn);
    }
    const double energy = power() * static_cast<double>(d_noises.size());
    if (misfit > tuning::paths::still_doubts * doubt + tuning::paths::still_misfit * energy) {
        return;
    }
    for (const path& way : d_paths) {
        d_still_gains.push_back(way.track.gains[middle]);
    }
}

void channel_estimate::set_tracks(const std::vector<gain_track>& tracks) {
    for (std::size_t index = 0; index < d_paths.size(); ++index) {
        d_paths[index].track = tracks[index];
    }
    expect(d_beliefs);
}

/// While all symbols are known, the residual is the noise.
void channel_estimate::measure_noise() {
    std::vector<float> noises;
    for (int knot = 0; knot < knots_of(length()); ++knot) {
        const knot_span span(knot, length());
        const int first = half_symbols::index_of(span.first, 0);
        const int count = 2 * (span.end - span.first);
        const float kept =
            std::accumulate(&d_heard.kept[first], &d_heard.kept[first + count], 0.0F);
        const float energy = correlate(&d_residual[first], &d_residual[first], count).real();
        noises.push_back(kept > 4 ? energy / kept : 1);
    }
    set_noises(noises);
}

void channel_estimate::set_noises(const std::vector<float>& noises) {
    using namespace tuning::paths;
    d_noises = running_median(noises, 2 * noise_reach + 1);
    const auto least = static_cast<float>(std::max(least_noise * power(), 1e-9));
    for (std::size_t knot = 0; knot < noises.size(); ++knot) {
        const bool burst = noises[knot] > noise_burst * d_noises[knot];
        d_noises[knot] = std::clamp(burst ? noises[knot] : d_noises[knot], least, least + 1e6F);
    }
}

float channel_estimate::gain_error_at(int knot) const {
    float sum = 0;
    for (const path& way : d_paths) {
        sum += way.track.variances[knot];
    }
    return sum;
}

const path& channel_estimate::strongest() const {
    return *std::max_element(
        d_paths.begin(), d_paths.end(),
        [](const path& one, const path& other) { return one.power() < other.power(); });
}

double channel_estimate::power() const {
    double sum = 0;
    for (const path& one : d_paths) {
        for (const path& other : d_paths) {
            const std::vector<complex>& gains = one.track.gains;
            const auto knots = static_cast<int>(gains.size());
            sum += (correlate(gains.data(), other.track.gains.data(), knots) *
                    correlate(one.spectrum.data(), other.spectrum.data(), half_bins))
                       .real() *
                   2 / (half_bins * knots);
        }
    }
    return std::max(sum, 1e-12);
}

std::vector<burst_echo> channel_estimate::echoes() const {
    const path& main = strongest();
    std::vector<burst_echo> found;
    for (const path& way : d_paths) {
        if (&way != &main && way.power() > tuning::paths::min_power * main.power()) {
            found.push_back({way.delay - main.delay, 10 * std::log10(way.power() / main.power())});
        }
    }
    std::sort(found.begin(), found.end(),
              [](const auto& one, const auto& other) { return one.gain_db > other.gain_db; });
    return found;
}

} // namespace gr::nupga::modem
