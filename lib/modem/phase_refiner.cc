#include "phase_refiner.h"

#include "../packets/round_symbols.h"

#include <limits>

namespace gr::nupga::modem {
namespace {

// A point that is this much less likely than the nearest one, as a logarithm, is left out.
constexpr float negligible = 8;

/// The first derivative of a log-likelihood by the phase, and minus its second.
struct derivatives {
    float slope;
    float curvature;
};

derivatives of_symbol(complex symbol, const std::vector<complex>& points, float precision) {
    float nearest = std::numeric_limits<float>::max();
    for (const complex point : points) {
        nearest = std::min(nearest, std::norm(symbol - point));
    }
    float total = 0;
    complex mean;
    float mean_square = 0;
    for (const complex point : points) {
        const float handicap = (std::norm(symbol - point) - nearest) * precision;
        if (handicap < negligible) {
            const float weight = std::exp(-handicap);
            const complex term = 2 * precision * times(symbol, std::conj(point));
            total += weight;
            mean += weight * term;
            mean_square += weight * term.imag() * term.imag();
        }
    }
    mean /= total;
    return {mean.imag(), mean.real() - mean_square / total + mean.imag() * mean.imag()};
}

} // namespace

complex_vector refine_phase(observation seen, const std::vector<complex>& points,
                            const carrier_model& model) {
    const auto precision = static_cast<float>(1 / seen.noise);
    const std::size_t length = seen.symbols.size() - seen.known.size();
    std::vector<phase_evidence> blocks((length + block_length - 1) / block_length);
    double curvature = 0;
    for (std::size_t index = 0; index < length; ++index) {
        const auto block = static_cast<int>(index / block_length);
        const complex symbol = seen.symbols[seen.known.size() + index];
        const derivatives one = index % block_length == 0
                                    ? of_symbol(symbol, {packets::pilot(block)}, precision)
                                    : of_symbol(symbol, points, precision);
        blocks[block].sum += complex(0, one.slope);
        ++blocks[block].count;
        curvature += one.curvature / static_cast<double>(length);
    }

    // One block's curvature is too noisy to divide by. The pilots alone give this much.
    const double weight = std::max(curvature, 2.0 * precision / block_length);
    for (phase_evidence& block : blocks) {
        block = {block.sum / static_cast<float>(weight), 1, weight, block.count, 1};
    }
    seen.body_evidence = &blocks;
    return track_carrier(seen, model, {}, seen.blocks()).symbols;
}

} // namespace gr::nupga::modem
