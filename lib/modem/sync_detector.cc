#include "sync_detector.h"

#include "../packets/air_format.h"
#include "tuning.h"

#include <volk/volk.h>

#include <cmath>
#include <numeric>

namespace gr::nupga::modem {
namespace {

using packets::sync_length;

constexpr int used_length = sync_length - sync_guard;

// Places are half a symbol apart. A window has one more at each end, to interpolate a peak.
constexpr int places = 2 * sync_detector::window_length + 2;
constexpr int fft_size = 2 * (sync_detector::window_length + sync_length);

using namespace tuning::search;

} // namespace

sync_detector::sync_detector(matched_filter& filter, whitener& whitener, double max_carrier_offset)
    : d_filter(filter), d_whitener(whitener), d_forward(fft_size), d_inverse(fft_size),
      d_halves(fft_size), d_spectrum(fft_size), d_best_powers(places), d_energies(places) {
    set_max_carrier_offset(max_carrier_offset);
}

void sync_detector::set_max_carrier_offset(double max_carrier_offset) {
    const auto parts = [](double whole, double most) {
        return std::max(1, static_cast<int>(std::ceil(whole / most)));
    };
    const int bands = parts(2 * max_carrier_offset, max_band_width);
    const double width = 2 * max_carrier_offset / bands;
    const int offsets = parts(width, max_offset_step);
    d_powers.assign(offsets, float_vector(places));
    d_bands.clear();
    for (int index = 0; index < bands; ++index) {
        band& part = d_bands.emplace_back();
        part.centre = (index - (bands - 1) / 2.0) * width;
        for (int step = 0; step < offsets; ++step) {
            part.offsets.push_back(part.centre + (step - (offsets - 1) / 2.0) * width / offsets);
            part.patterns.push_back(pattern_at(part.offsets.back()));
        }
    }
}

/// The spectrum of the sync word less its mean, which makes the correlation blind to DC.
complex_vector sync_detector::pattern_at(double carrier_offset) {
    complex_vector word(packets::sync_bits().begin() + sync_guard, packets::sync_bits().end());
    for (complex& symbol : word) {
        symbol = 2.0F * symbol - 1.0F;
    }
    rotate(word.data(), used_length, two_pi * carrier_offset);
    const complex mean = std::accumulate(word.begin(), word.end(), complex()) / float{used_length};
    const float scale = 1 / (fft_size * std::sqrt(used_length * (1 - std::norm(mean))));
    std::fill_n(d_forward.get_inbuf(), fft_size, 0);
    for (int index = 0; index < used_length; ++index) {
        d_forward.get_inbuf()[2 * (sync_guard + index)] = (word[index] - mean) * scale;
    }
    d_forward.execute();
    return {d_forward.get_outbuf(), d_forward.get_outbuf() + fft_size};
}

double sync_detector::reads_until(double first) const {
    return first + d_filter.samples(fft_size / 2.0 + pulse_reach(d_filter.shape().roll_off));
}

std::vector<sync_candidate> sync_detector::search(double first) {
    std::vector<sync_candidate> found;
    for (const band& part : d_bands) {
        if (const sync_candidate best = best_in(part, first); best.strength >= min_strength) {
            found.push_back(best);
        }
    }
    std::sort(found.begin(), found.end(),
              [](const auto& one, const auto& other) { return one.strength < other.strength; });
    found.erase(found.begin(), found.end() - std::min(found.size(), max_candidates));
    return found;
}

void sync_detector::read_window(const band& part, double first, cleaning depth) {
    const double step = d_filter.samples(0.5);
    d_filter.load({first, first + fft_size * step, reads_until(first)}, part.centre, depth,
                  content::anything);
    d_filter.read(first - step, step, d_halves);
    if (depth == cleaning::pulses_and_tones) {
        d_whitener.whiten(d_halves, d_filter.shape().roll_off);
    }
    // Back to where the band was, and with it DC.
    rotate(d_halves.data(), fft_size, two_pi * part.centre / 2);
    std::copy(d_halves.begin(), d_halves.end(), d_forward.get_inbuf());
    d_forward.execute();
}

bool sync_detector::spectrum_has_peak() {
    volk_32fc_magnitude_squared_32f(d_spectrum.data(), d_forward.get_outbuf(), fft_size);
    float sum = 0;
    volk_32f_accumulator_s32f(&sum, d_spectrum.data(), fft_size);
    const float limit = tuning::tones::min_peak_in_search * sum / fft_size;
    return std::count_if(d_spectrum.begin(), d_spectrum.end(),
                         [limit](float power) { return power > limit; }) > 0;
}

sync_candidate sync_detector::best_in(const band& part, double first) {
    const double step = d_filter.samples(0.5);
    read_window(part, first, cleaning::pulses);
    const cleaning depth = spectrum_has_peak() ? cleaning::pulses_and_tones : cleaning::pulses;
    if (depth != cleaning::pulses) {
        read_window(part, first, depth);
    }
    correlate(part);
    measure_energies();

    volk_32f_x2_divide_32f(d_best_powers.data(), d_best_powers.data(), d_energies.data(), places);
    const auto peak = std::max_element(d_best_powers.begin() + 1, d_best_powers.end() - 1);
    // The flank of a peak in the next window would pass for a sync word, with a poor timing.
    if (std::max(peak[-1], peak[1]) > 1.01F * *peak) {
        return {first, part.centre, 0, depth};
    }
    const auto place = peak - d_best_powers.begin();
    const auto powers =
        std::max_element(d_powers.begin(), d_powers.end(),
                         [place](auto& one, auto& other) { return one[place] < other[place]; });
    const auto magnitude = [&](int shift) { return std::sqrt((*powers)[place + shift]); };
    const double shift = peak_between(magnitude(-1), magnitude(0), magnitude(1));
    return {first + (static_cast<double>(place - 1) + shift) * step,
            part.offsets[powers - d_powers.begin()], *peak, depth};
}

void sync_detector::correlate(const band& part) {
    std::fill(d_best_powers.begin(), d_best_powers.end(), 0);
    for (std::size_t index = 0; index < d_powers.size(); ++index) {
        float* powers = d_powers[index].data();
        volk_32fc_x2_multiply_conjugate_32fc(d_inverse.get_inbuf(), d_forward.get_outbuf(),
                                             part.patterns[index].data(), fft_size);
        d_inverse.execute();
        volk_32fc_magnitude_squared_32f(powers, d_inverse.get_outbuf(), places);
        volk_32f_x2_max_32f(d_best_powers.data(), d_best_powers.data(), powers, places);
    }
}

/// The energy, without DC, of the symbols that a sync word at each place would cover.
void sync_detector::measure_energies() {
    // Above the rounding errors, which would otherwise pass for a signal where there is silence.
    float total = 0;
    volk_32f_x2_dot_prod_32f(&total, parts_of(d_halves.data()), parts_of(d_halves.data()),
                             2 * fft_size);
    const double floor = 1e-7 + 1e-10 * total;
    for (int half = 0; half < 2; ++half) {
        std::complex<double> sum;
        double energy = 0;
        const auto add = [&](int index, double sign) {
            const std::complex<double> value = d_halves[index];
            sum += sign * value;
            energy += sign * std::norm(value);
        };
        for (int symbol = sync_guard; symbol < sync_length - 1; ++symbol) {
            add(half + 2 * symbol, 1);
        }
        for (int place = half; place < places; place += 2) {
            add(place + 2 * (sync_length - 1), 1);
            d_energies[place] =
                static_cast<float>(std::max(energy - std::norm(sum) / used_length, floor));
            add(place + 2 * sync_guard, -1);
        }
    }
}

} // namespace gr::nupga::modem
