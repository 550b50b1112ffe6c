#include "path_search.h"

#include "half_symbols.h"
#include "tuning.h"

namespace gr::nupga::modem {

std::optional<double> search_path(const complex_vector& residual, const symbol_beliefs& beliefs,
                                  const std::vector<path>& known) {
    using namespace tuning::paths;
    std::array<complex_vector, 2> phases;
    for (std::size_t index = 0; index < residual.size(); ++index) {
        phases[index % 2].push_back(residual[index]);
    }

    // Each piece's squared correlation at every half symbol: over its noise, and as a path's power.
    constexpr int lags = 4 * max_delay + 1;
    std::array<double, lags> evidence{};
    std::array<double, lags> powers{};
    double pieces = 0;
    for (int first = 0; first < beliefs.length(); first += coherence) {
        const int count = std::min(coherence, beliefs.length() - first);
        const complex* sent = &beliefs.means[first];
        const complex* heard = &phases[0][half_symbols::lead + first];
        const double energy = correlate(sent, sent, count).real();
        const double noise = correlate(heard, heard, count).real() / count;
        if (energy < coherence / 8.0 || !(noise > 0)) {
            continue;
        }
        ++pieces;
        for (int lag = 0; lag < lags; ++lag) {
            const int index = half_symbols::index_of(first, -max_delay) + lag;
            const double square = std::norm(correlate(&phases[index % 2][index / 2], sent, count));
            evidence[lag] += square / (energy * noise);
            powers[lag] += square / (energy * energy);
        }
    }

    const auto delay_of = [](double lag) { return lag / 2 - max_delay; };
    double strongest = 0;
    std::array<double, lags> open = evidence;
    for (const path& other : known) {
        strongest = std::max(strongest, other.power());
        for (int lag = 0; lag < lags; ++lag) {
            open[lag] *= std::abs(delay_of(lag) - other.delay) < min_distance ? 0 : 1;
        }
    }
    const auto best = std::max_element(open.begin() + 1, open.end() - 1) - open.begin();
    // Noise alone gives each piece 1 on average, and reaches this at some lag once in 1000.
    const double limit = pieces + 3.5 * std::sqrt(pieces) + 6;
    if (!known.empty() && (open[best] < limit || powers[best] < min_power * strongest * pieces)) {
        return std::nullopt;
    }
    const auto height = [&](int shift) { return std::sqrt(open[best + shift]); };
    return delay_of(static_cast<double>(best) + peak_between(height(-1), height(0), height(1)));
}

} // namespace gr::nupga::modem
