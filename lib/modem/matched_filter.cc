#include "matched_filter.h"

#include "kernels.h"

#include <gnuradio/blocks/rotator.h>

namespace gr::nupga::modem {

matched_filter::matched_filter(const front_end& stream, const burst_shape& shape)
    : d_stream(stream), d_shape(shape), d_filter(shape.samples_per_symbol, shape.roll_off) {}

void matched_filter::set_shape(const burst_shape& shape) {
    d_shape = shape;
    d_filter = pulse_filter(shape.samples_per_symbol, shape.roll_off);
}

void matched_filter::load(const stretch& part, double carrier_offset) {
    const auto whole = [](double position) { return static_cast<std::int64_t>(position); };
    const std::int64_t stop = std::clamp(whole(part.limit), d_stream.begin(), d_stream.end());
    const auto present = [&](double position) {
        return std::clamp(whole(position), d_stream.begin(), stop);
    };
    const levels level =
        levels_of(d_stream.at(present(part.first)), present(part.last) - present(part.first));
    d_unit = std::max(level.magnitude, 1e-37);

    d_origin = whole(part.first - margin());
    const std::int64_t size = whole(part.last + margin()) - d_origin + 1;
    const std::int64_t first = std::clamp<std::int64_t>(d_stream.begin() - d_origin, 0, size);
    const std::int64_t last = std::clamp(stop - d_origin, first, size);
    d_loaded.resize(std::max<std::size_t>(d_loaded.size(), size));
    std::fill(d_loaded.begin(), d_loaded.begin() + first, 0);
    std::fill(d_loaded.begin() + last, d_loaded.begin() + size, 0);
    if (first < last) {
        // The margins are not measured, and may hold anything.
        constexpr float limit = 1e6;
        rescale(d_stream.at(d_origin + first), last - first, level.mean,
                static_cast<float>(1 / d_unit), limit, &d_loaded[first]);
    }
    rotate(d_loaded.data(), size, -two_pi * carrier_offset / d_shape.samples_per_symbol);
}

void matched_filter::read(double first, double step, complex_vector& output) const {
    d_filter.read(d_loaded.data(), first - static_cast<double>(d_origin), step, output.size(),
                  output.data());
}

void rotate(complex* values, std::size_t count, double radians) {
    if (radians != 0) {
        blocks::rotator rotator;
        rotator.set_phase_incr(phasor(radians));
        rotator.rotateN(values, values, static_cast<int>(count));
    }
}

} // namespace gr::nupga::modem
