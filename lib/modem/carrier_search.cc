#include "carrier_search.h"

#include <cmath>

namespace gr::nupga::modem {
namespace {

/// Completes a carrier with the phase that suits the evidence best.
carrier_fit fit_phase(const std::vector<phase_evidence>& evidence, carrier value) {
    // From block to block the phase turns by a step, which itself turns with the drift.
    const carrier first = value.after(middle_of(0));
    complex turn = phasor(-first.phase);
    complex step = phasor(first.phase - first.after(block_length).phase);
    const complex step_change = phasor(-value.drift * block_length * block_length);
    complex known;
    complex squared;
    for (const phase_evidence& block : evidence) {
        const complex term = times(static_cast<float>(block.weight) * block.sum, turn);
        if (block.order == 1) {
            known += term;
        } else {
            squared += times(term, turn);
        }
        turn = times(turn, step);
        step = times(step, step_change);
    }

    // The two sums each name a phase. The best lies between them, nearer to the sharper one.
    const float known_weight = std::sqrt(std::norm(known));
    const float squared_weight = std::sqrt(std::norm(squared));
    const float known_phase = std::arg(known);
    const float apart = std::arg(squared * std::polar(1.0F, -2 * known_phase)) / 2;
    const float shift = apart * 4 * squared_weight / (known_weight + 4 * squared_weight + 1e-9F);
    value.phase += known_phase + shift;
    return {value, known_weight * std::cos(shift) + squared_weight * std::cos(2 * (apart - shift))};
}

} // namespace

std::vector<carrier_fit> search_carrier(const observation& seen, int blocks,
                                        const carrier_range& range) {
    std::vector<phase_evidence> evidence(std::min(blocks, seen.blocks()));
    for (std::size_t block = 0; block < evidence.size(); ++block) {
        evidence[block] = evidence_of(seen, static_cast<int>(block), {});
    }

    // Half a step of either turns the ends of the span by about a thirtieth of a cycle.
    const auto span = static_cast<double>(evidence.size() * block_length);
    const double frequency_step = 1 / (8 * span);
    const double drift_step = 1 / (span * span);
    const auto frequencies = std::lround(range.max_frequency / frequency_step);
    const auto drifts = std::lround(range.max_drift / drift_step);

    std::vector<carrier_fit> fits;
    for (auto drift = -drifts; drift <= drifts; ++drift) {
        for (auto frequency = -frequencies; frequency <= frequencies; ++frequency) {
            const carrier at_known{0, two_pi * frequency_step * static_cast<double>(frequency),
                                   two_pi * drift_step * static_cast<double>(drift)};
            const double known_middle = static_cast<double>(seen.known.size()) / 2;
            fits.push_back(fit_phase(evidence, at_known.after(-known_middle)));
        }
    }
    std::sort(fits.begin(), fits.end(), [](const carrier_fit& one, const carrier_fit& other) {
        return one.log_likelihood > other.log_likelihood;
    });
    return fits;
}

} // namespace gr::nupga::modem
