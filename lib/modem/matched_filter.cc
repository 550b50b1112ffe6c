#include "matched_filter.h"

#include "kernels.h"

#include <numeric>

namespace gr::nupga::modem {

matched_filter::matched_filter(const front_end& stream, const burst_shape& shape)
    : d_stream(stream), d_shape(shape), d_filter(shape.samples_per_symbol, shape.roll_off) {}

void matched_filter::set_shape(const burst_shape& shape) {
    d_shape = shape;
    d_filter = pulse_filter(shape.samples_per_symbol, shape.roll_off);
}

void matched_filter::load(const stretch& part, double carrier_offset, cleaning depth,
                          content kind) {
    const auto whole = [](double position) { return static_cast<std::int64_t>(position); };
    const std::int64_t stop = std::clamp(whole(part.limit), d_stream.begin(), d_stream.end());
    const auto present = [&](double position) {
        return std::clamp(whole(position), d_stream.begin(), stop);
    };
    d_origin = whole(part.first - margin());
    const std::int64_t size = whole(part.last + margin()) - d_origin + 1;
    d_first = std::clamp<std::int64_t>(d_stream.begin() - d_origin, 0, size);
    d_last = std::clamp(stop - d_origin, d_first, size);
    d_loaded.resize(std::max<std::size_t>(d_loaded.size(), size));
    std::fill(d_loaded.begin(), d_loaded.begin() + d_first, 0);
    std::fill(d_loaded.begin() + d_last, d_loaded.begin() + size, 0);

    complex* filled = d_loaded.data() + d_first;
    const auto count = static_cast<int>(d_last - d_first);
    const auto fill = [&](auto measure) {
        const levels level =
            measure(d_stream.at(present(part.first)), present(part.last) - present(part.first));
        d_unit = std::max(level.magnitude, 1e-37);
        if (count > 0) {
            // Pulses and margins are not measured, and may hold anything.
            constexpr float limit = 1e6;
            rescale(d_stream.at(d_origin + d_first), count, level.mean,
                    static_cast<float>(1 / d_unit), limit, filled);
        }
    };
    fill(levels_of);
    const bool pulses = depth != cleaning::none && d_cleaner.has_pulses(filled, count);
    if (pulses) {
        fill(robust_levels_of);
    }
    d_cleaner.clean(filled, count, d_shape.samples_per_symbol, pulses, depth, kind);
    rotate(d_loaded.data(), size, -two_pi * carrier_offset / d_shape.samples_per_symbol);
}

void matched_filter::read(double first, double step, complex_vector& output) const {
    d_filter.read(d_loaded.data(), first - static_cast<double>(d_origin), step, output.size(),
                  output.data());
}

void matched_filter::read_kept(double first, double step, float_vector& output) const {
    const float_vector& weights = d_cleaner.weights();
    const auto width = static_cast<int>(std::lround(samples(1)));
    const auto count = static_cast<int>(d_last - d_first);
    const double start = first - static_cast<double>(d_origin + d_first) - width / 2.0 + 1;
    for (std::size_t index = 0; index < output.size(); ++index) {
        const auto from = static_cast<int>(std::floor(start + static_cast<double>(index) * step));
        const int begin = std::clamp(from, 0, count);
        const int end = std::clamp(from + width, 0, count);
        const float sum = weights.empty()
                              ? static_cast<float>(end - begin)
                              : std::accumulate(weights.data() + begin, weights.data() + end, 0.0F);
        output[index] = sum / static_cast<float>(width);
    }
}

double matched_filter::blanked() const {
    // The margins are no part of the stretch.
    const float_vector& weights = d_cleaner.weights();
    const auto skipped = static_cast<std::ptrdiff_t>(margin());
    const std::ptrdiff_t count = static_cast<std::ptrdiff_t>(weights.size()) - skipped;
    return count > 0
               ? static_cast<double>(std::count(weights.begin() + skipped, weights.end(), 0)) /
                     static_cast<double>(count)
               : 0;
}

std::vector<burst_tone> matched_filter::tones(double amplitude) const {
    std::vector<burst_tone> found;
    for (const tone& one : d_cleaner.tones()) {
        const double ratio = std::sqrt(one.power) * d_unit / amplitude;
        found.push_back({samples(one.frequency / two_pi), 20 * std::log10(std::max(ratio, 1e-6))});
    }
    return found;
}

} // namespace gr::nupga::modem
