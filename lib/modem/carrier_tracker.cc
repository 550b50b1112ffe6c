#include "carrier_tracker.h"

#include <array>
#include <cmath>

namespace gr::nupga::modem {
namespace {

/// Phase, frequency and drift, or three things that go with them.
using triple = std::array<double, 3>;
using covariance = std::array<triple, 3>;

using namespace tuning::carrier;

double square(double value) {
    return value * value;
}

double dot(const triple& one, const triple& other) {
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2];
}

triple advanced(const triple& state) {
    const carrier next = carrier{state[0], state[1], state[2]}.after(block_length);
    return {next.phase, next.frequency, next.drift};
}

covariance advanced(const covariance& spread) {
    const covariance rows = {advanced(spread[0]), advanced(spread[1]), advanced(spread[2])};
    covariance result{};
    for (int column = 0; column < 3; ++column) {
        result[column] = advanced(triple{rows[0][column], rows[1][column], rows[2][column]});
    }
    return result;
}

/// What the filter expected of a block, and what it then saw.
struct filter_step {
    carrier predicted;
    covariance spread;
    double surprise;
    double surprise_variance;
};

std::vector<filter_step> filter_forwards(const observation& seen, const carrier_model& model,
                                         const carrier& guide, int guided_blocks) {
    const double drift_variance = square(two_pi * model.drift);
    carrier state = guide.after(middle_of(0));
    covariance spread = {{{square(guide_phase_error), 0, 0},
                          {0, square(guide_frequency_error), 0},
                          {0, 0, drift_variance}}};
    std::vector<filter_step> steps(seen.blocks());
    for (int block = 0; block < seen.blocks(); ++block) {
        const carrier reference = block < guided_blocks ? guide.after(middle_of(block)) : state;
        const phase_evidence evidence = evidence_of(seen, block, reference);
        // If the gain has risen since the preamble, the error must not grow with it.
        const double slope = evidence.count * evidence.order * std::max(1.0, evidence.excess_power);
        const double surprise = reference.phase + evidence.sum.imag() / slope - state.phase;
        const double variance =
            spread[0][0] + 1 / (evidence.weight * evidence.count * square(evidence.order));
        steps[block] = {state, spread, surprise, variance};

        const triple link = spread[0];
        const double pull = surprise / variance;
        state = carrier{state.phase + link[0] * pull, state.frequency + link[1] * pull,
                        state.drift + link[2] * pull}
                    .after(block_length);
        for (int row = 0; row < 3; ++row) {
            for (int column = 0; column < 3; ++column) {
                spread[row][column] -= link[row] * link[column] / variance;
            }
        }
        spread = advanced(spread);
        spread[0][0] += block_length * square(two_pi * model.phase_noise / 360);
        spread[2][2] += block_length * drift_variance / drift_lifetime;
    }
    return steps;
}

} // namespace

tracked_carrier track_carrier(const observation& seen, const carrier_model& model,
                              const carrier& guide, int guided_blocks) {
    const std::vector<filter_step> steps = filter_forwards(seen, model, guide, guided_blocks);
    tracked_carrier result{complex_vector(seen.symbols.size()), 0};
    const auto known_blocks = static_cast<int>(seen.known.size()) / block_length;

    // The smoother of Bryson and Frazier: `pull` sums the later surprises, each with its weight.
    triple pull{};
    for (int block = seen.blocks(); block-- > 0;) {
        const auto& [predicted, spread, surprise, variance] = steps[block];
        pull = {pull[0], pull[1] + block_length * pull[0],
                pull[2] + block_length * (pull[1] + block_length * pull[0] / 2)};
        pull[0] += (surprise - dot(spread[0], pull)) / variance;
        const carrier smoothed{predicted.phase + dot(spread[0], pull),
                               predicted.frequency + dot(spread[1], pull)};
        remove_carrier(seen.symbols, block, smoothed, &result.symbols[block * block_length]);
        if (block < known_blocks) {
            result.frequency += smoothed.frequency / known_blocks;
        }
    }
    return result;
}

} // namespace gr::nupga::modem
