#include "symbol_clock.h"

#include "../packets/air_format.h"
#include "tuning.h"

#include <cmath>

namespace gr::nupga::modem {
namespace {

constexpr int line_length = 128;
// The preamble's timing holds at its middle.
constexpr double anchor = packets::preamble_length / 2.0;
constexpr double anchor_weight = tuning::clock::anchor_weight * packets::preamble_length;

/// The line of each line_length symbols, whose phase is their delay. This is Lee's form of the
/// estimator of Oerder and Meyr, which needs only two samples a symbol.
std::vector<complex> measure_lines(const complex_vector& halves) {
    const auto in_phase = [](complex one, complex other) {
        return one.real() * other.real() + one.imag() * other.imag();
    };
    std::vector<complex> lines(halves.size() / 2 / line_length + 1);
    for (std::size_t index = 0; index + 2 < halves.size(); index += 2) {
        const complex on = halves[index];
        const complex between = halves[index + 1];
        lines[index / 2 / line_length] +=
            complex(std::norm(on) - std::norm(between), in_phase(between, on - halves[index + 2]));
    }
    return lines;
}

} // namespace

clock_error estimate_clock(const complex_vector& halves, double noise) {
    const std::vector<complex> lines = measure_lines(halves);
    // A line's mean over its variance. The last term is the data's own share.
    const double line_weight = 1 / (2 * (noise * noise + 2 * noise + 0.1));

    // The phase of this sum is the delay at the anchor, and its magnitude the log-likelihood.
    const auto sum_at = [&](double stretch) {
        const complex step = phasor(-two_pi * stretch * line_length);
        complex turn = phasor(-two_pi * stretch * (line_length / 2.0 - anchor));
        complex sum;
        for (const complex line : lines) {
            sum += times(line, turn);
            turn = times(turn, step);
        }
        return anchor_weight / noise + line_weight * std::complex<double>(sum);
    };
    const auto score_at = [&](double stretch) {
        const double ratio = stretch / tuning::clock::usual_error;
        return std::abs(sum_at(stretch)) - 2 * std::log1p(ratio * ratio);
    };

    // A step moves the burst's end by a quarter of a symbol at most.
    const double step =
        std::min(0.5 / static_cast<double>(halves.size()), tuning::clock::usual_error);
    const auto steps = static_cast<int>(tuning::clock::max_error / step);
    double stretch = 0;
    double best = score_at(0);
    const auto consider = [&](double other) {
        if (const double score = score_at(other); score > best) {
            best = score;
            stretch = other;
        }
    };
    for (int index = -steps; index <= steps; ++index) {
        consider(index * step);
    }
    for (int halving = 1; halving <= 4; ++halving) {
        const double centre = stretch;
        consider(centre - std::ldexp(step, -halving));
        consider(centre + std::ldexp(step, -halving));
    }
    return {std::arg(sum_at(stretch)) / two_pi - stretch * anchor, stretch};
}

} // namespace gr::nupga::modem
