#include "pulse_shaper.h"

#include "../packets/round_symbols.h"

namespace gr::nupga {
namespace modem {

// Room for the overshoot of a device's own interpolation.
constexpr float peak_magnitude = 0.9F;
// Resamplers and filters on the way keep a burst's last samples back until the next one comes, so
// at least this many follow those that the receiver waits for.
constexpr double spare_samples = 20;
// Format 2 leaves room for the corners of 16-QAM in every burst, so that Es/N0 does not change
// with the modulation.
constexpr float corner_magnitude = 1.3416408F;

pulse_shaper::pulse_shaper(const burst_shape& shape)
    : d_shape(checked(shape)), d_filter(1, shape.roll_off),
      d_amplitude(peak_magnitude / d_filter.peak_gain()) {}

pulse_shaper::burst pulse_shaper::modulate(const std::vector<std::uint8_t>& payload, double rate,
                                           const std::optional<round_header>& round) const {
    const packets::symbol_vector points = round ? packets::round_symbols(payload, rate, *round)
                                                : packets::bpsk_symbols(packet_bits(payload, rate));
    const float amplitude = round ? d_amplitude / corner_magnitude : d_amplitude;
    const double reach = pulse_reach(d_shape.roll_off);
    const double tail = std::max(reach, 1 + spare_samples / d_shape.samples_per_symbol);
    const auto silence = static_cast<std::size_t>(reach) + d_filter.margin();
    complex_vector symbols(silence + points.size() + static_cast<std::size_t>(tail) +
                           d_filter.margin());
    std::transform(points.begin(), points.end(), &symbols[silence],
                   [amplitude](complex point) { return amplitude * point; });
    const auto duration = reach + static_cast<double>(points.size() - 1) + tail;
    return {std::move(symbols),
            static_cast<std::size_t>(duration * d_shape.samples_per_symbol) + 1};
}

void pulse_shaper::write(const burst& source, std::size_t first, std::size_t count,
                         complex* output) const {
    // Each position from its own index, so that the samples do not depend on the pieces.
    for (std::size_t index = 0; index < count; ++index) {
        const double time = static_cast<double>(first + index) / d_shape.samples_per_symbol;
        d_filter.read(source.symbols.data(), d_filter.margin() + time, 0, 1, output + index);
    }
}

} // namespace modem

namespace {

std::vector<std::complex<float>> whole_burst(const std::vector<std::uint8_t>& payload, double rate,
                                             const burst_shape& shape,
                                             const std::optional<round_header>& round) {
    const modem::pulse_shaper shaper(shape);
    const modem::pulse_shaper::burst burst = shaper.modulate(payload, rate, round);
    std::vector<std::complex<float>> samples(burst.samples);
    shaper.write(burst, 0, samples.size(), samples.data());
    return samples;
}

} // namespace

std::vector<std::complex<float>> burst_samples(const std::vector<std::uint8_t>& payload,
                                               double rate, const burst_shape& shape) {
    return whole_burst(payload, rate, shape, std::nullopt);
}

std::vector<std::complex<float>> burst_samples(const std::vector<std::uint8_t>& payload,
                                               double rate, const burst_shape& shape,
                                               const round_header& round) {
    return whole_burst(payload, rate, shape, round);
}

} // namespace gr::nupga
