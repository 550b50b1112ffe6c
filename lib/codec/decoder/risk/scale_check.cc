#include "decoder/risk/scale_check.h"

#include <cmath>
#include <cstring>
#include <sstream>
#include <tuple>

namespace gr::nupga {
namespace {

/// A noise estimate that is half a dB off passes.
constexpr double tolerance = 1.15;
constexpr double sigmas = 5;
/// A true LLR of this size is wrong once in 10^11.
constexpr float never_contradicted = 25;
constexpr double remembered_values = 1 << 20;
/// A batch's first frames are all looked at, and then one in so many.
constexpr std::size_t first_frames = 4;
constexpr std::size_t stride = 16;

double binary_entropy(double p) {
    return p <= 0 ? 0 : -p * std::log2(p) - (1 - p) * std::log2(1 - p);
}

} // namespace

scale_check::scale_check(const code& polar_code)
    : d_code(polar_code), d_encoder(polar_code), d_sent(polar_code.length()) {}

std::string scale_check::look(const risk_batch& batch) {
    evidence found;
    for (std::size_t frame = 0; frame < batch.frames; frame += frame < first_frames ? 1 : stride) {
        count(batch.llrs + frame * d_code.length(), batch.bits + frame * d_code.payload(),
              batch.risks[frame] < 0.5F ? found.confident : found.all);
    }
    found.all.add(found.confident);
    d_recent.confident.add(found.confident);
    d_recent.all.add(found.all);
    // A sudden change shows in the batch alone, and a small error only over time.
    std::string warning = judge(found);
    if (warning.empty()) {
        warning = judge(d_recent);
    }
    if (!warning.empty() || d_recent.all.values > remembered_values) {
        d_recent = {};
    }
    return warning;
}

void scale_check::count(const float* llrs, const std::uint8_t* bits, tally& into) {
    std::ignore = d_encoder.encode(bits, d_sent.data(), 1);
    int heard = 0;
    int contradicted = 0;
    float strongest = into.strongest_contradicted;
    for (std::size_t i = 0; i < d_sent.size(); ++i) {
        if (std::abs(llrs[i]) > 0) {
            std::uint32_t pattern = 0;
            std::memcpy(&pattern, &llrs[i], sizeof(pattern));
            const int bin = static_cast<int>(pattern >> 19U & 0xFFFU) - (127 - 8) * 16;
            ++into.magnitudes[std::clamp<int>(bin, 0, bins - 1)];
            ++heard;
            const bool is_contradicted = pattern >> 31U == d_sent[i];
            contradicted += static_cast<int>(is_contradicted);
            strongest = std::max(strongest, is_contradicted ? std::abs(llrs[i]) : 0);
        }
    }
    into.strongest_contradicted = strongest;
    into.values += heard;
    into.erased += d_code.length() - heard;
    into.contradicted += contradicted;
}

std::string scale_check::judge(const evidence& found) const {
    const tally& sure = found.confident;
    const tally& all = found.all;
    const auto exceeds = [](double count, double other) {
        return std::sqrt(count) > std::sqrt(other) + sigmas / 2;
    };
    const bool overconfident = exceeds(sure.contradicted, sure.expected(1 / tolerance)) ||
                               sure.strongest_contradicted > never_contradicted;
    // Far off, the scale leaves no frame confident. But decisions that fit the signs as closely as
    // the code's redundancy allows are mostly right, and show it too.
    const double misfit =
        binary_entropy(std::min(all.contradicted / all.values, 0.5)) / (1 - d_code.rate());
    const bool far_too_large = misfit < 1.25 && all.erased < all.values / 20 &&
                               exceeds(all.contradicted, all.expected(0.25));
    const bool too_small =
        misfit < 1 && d_code.rate() < 0.8 && exceeds(all.expected(1.5), all.contradicted);
    if (!overconfident && !far_too_large && !too_small) {
        return {};
    }
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(2);
    text << "the LLRs are too " << (overconfident || far_too_large ? "large" : "small")
         << " to give true risks: take them from a demodulator that knows the noise, or multiply "
         << "them by about " << (overconfident ? sure : all).fitting_factor();
    return text.str();
}

void scale_check::tally::add(const tally& other) {
    for (std::size_t bin = 0; bin < bins; ++bin) {
        magnitudes[bin] += other.magnitudes[bin];
    }
    strongest_contradicted = std::max(strongest_contradicted, other.strongest_contradicted);
    values += other.values;
    erased += other.erased;
    contradicted += other.contradicted;
}

double scale_check::tally::expected(double factor) const {
    double total = 0;
    for (std::size_t bin = 0; bin < bins; ++bin) {
        if (magnitudes[bin] > 0) {
            const double magnitude = (16.5 + bin % 16) * (1U << bin / 16) / 4096;
            total += magnitudes[bin] / (1 + std::exp(std::min(factor * magnitude, 700.0)));
        }
    }
    return total;
}

double scale_check::tally::fitting_factor() const {
    double factor = 1;
    double step = 32;
    for (int halving = 0; halving < 9; ++halving) {
        factor *= expected(factor) > std::max(contradicted, 0.5) ? step : 1 / step;
        step = std::sqrt(step);
    }
    return factor;
}

} // namespace gr::nupga
