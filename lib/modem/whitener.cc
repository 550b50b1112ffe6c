#include "whitener.h"

#include "tuning.h"

#include <numeric>

namespace gr::nupga::modem {
namespace {

/// The mean of each bin and `reach` more on either side.
float_vector smoothed(const float_vector& bins, int reach) {
    float_vector means(half_bins);
    for (int shift = half_bins - reach; shift <= half_bins + reach; ++shift) {
        for (int bin = 0; bin < half_bins; ++bin) {
            means[bin] += bins[(bin + shift) % half_bins] / static_cast<float>(2 * reach + 1);
        }
    }
    return means;
}

} // namespace

float_vector raised_cosine(double roll_off) {
    float_vector spectrum(half_bins);
    for (int bin = 0; bin < half_bins; ++bin) {
        const double slope = (std::abs(frequency_of(bin)) - 0.5) / roll_off;
        spectrum[bin] = slope <= -0.5 ? 1 : slope >= 0.5 ? 0 : (1 - std::sin(M_PI * slope)) / 2;
    }
    return spectrum;
}

std::optional<float_vector> whitener::whiten(complex_vector& halves, double roll_off, double snr) {
    using namespace tuning::whitening;
    const auto count = static_cast<int>(halves.size());
    float_vector pulse = raised_cosine(roll_off);
    auto [density, averaged] = d_spectrum.measure(halves.data(), count);
    for (int bin = 0; bin < half_bins; ++bin) {
        density[bin] /= std::max(pulse[bin], 0.1F);
    }
    // Few segments need more bins, for noise alone to stay below the onset.
    density = smoothed(density, averaged < 5 ? 5 : 2);
    std::vector<float> in_band(density.begin(), density.begin() + half_bins / 4);
    in_band.insert(in_band.end(), density.end() - half_bins / 4, density.end());
    const float floor = median_of(in_band);
    if (!(*std::max_element(density.begin(), density.end()) > full * floor && floor > 0)) {
        return std::nullopt;
    }

    float_vector weights(half_bins);
    for (int bin = 0; bin < half_bins; ++bin) {
        const float excess = density[bin] / floor;
        weights[bin] = 1 / (1 + (excess - 1) * (1 + snr) *
                                    std::clamp((excess - onset) / (full - onset), 0.0F, 1.0F));
    }
    // A smooth response is a short one.
    weights = smoothed(smoothed(weights, 1), 1);
    const float peak =
        std::inner_product(pulse.begin(), pulse.end(), weights.begin(), 0.0F) * 2 / half_bins;
    for (int bin = 0; bin < half_bins; ++bin) {
        weights[bin] /= peak;
        pulse[bin] *= weights[bin];
    }
    halves = d_filter.all_of(halves, weights);
    return pulse;
}

} // namespace gr::nupga::modem
