#include "body_reader.h"

#include "carrier_search.h"
#include "carrier_tracker.h"
#include "kernels.h"
#include "symbol_clock.h"

#include <array>
#include <cmath>

namespace gr::nupga::modem {

using namespace packets;

namespace {

struct attempt {
    carrier_model model;
    /// The symbols over which the carrier is searched for, before it is tracked.
    int search_length;
};

// The CRC judges. The second attempt is for oscillators that the first cannot follow.
constexpr std::array<attempt, 2> attempts = {{{{0.25, 1e-6}, 1536}, {{2, 3e-6}, preamble_length}}};
// What the preamble's frequency may be wrong by in deep noise, and the drift of a low satellite.
constexpr carrier_range body_range{4e-4, 2e-6};

} // namespace

body_reader::body_reader(matched_filter& filter, part_decoder& decoder, const preamble& head,
                         const header& fields)
    : d_filter(filter), d_decoder(decoder), d_head(head), d_fields(fields), d_start(head.start),
      d_period(filter.samples(1)) {}

/// Until the clock is known, the earliest end. Nothing waits for the last pulse's tail, since
/// filters on the way keep some of it back until the next burst.
double body_reader::reads_until() const {
    return d_start + length() * d_period * (d_timed ? 1 : 1 - max_clock_error);
}

bool body_reader::advance(double limit, received_packet& packet) {
    limit = std::min(limit, reads_until());
    if (d_timed) {
        decode(read_symbols(limit, 1), packet);
        return true;
    }
    const clock_error error = estimate_clock(read_symbols(limit, 2), noise());
    d_start += error.delay * d_period;
    d_period *= 1 + error.stretch;
    d_timed = true;
    return false;
}

/// No estimate is trusted beyond 20 dB.
double body_reader::noise() const {
    return std::max(d_head.noise, 0.01);
}

/// With the whole preamble in any case.
int body_reader::symbols_before(double limit) const {
    const double count = std::ceil((limit - d_start) / d_period);
    return static_cast<int>(std::clamp<double>(count, preamble_length, length()));
}

/// The matched filter's outputs at amplitude 1, with impulses clipped.
complex_vector body_reader::read_symbols(double limit, int per_symbol) const {
    const int count = symbols_before(limit);
    d_filter.load({d_start, d_start + (count - 1) * d_period, limit}, d_head.carrier_offset);
    complex_vector outputs(count * per_symbol);
    d_filter.read(d_start, d_period / per_symbol, outputs);

    const auto gain = static_cast<float>(std::min(d_filter.unit() / d_head.amplitude, 1e12));
    rescale(outputs.data(), outputs.size(), 0, gain, impulse_limit(noise()), outputs.data());
    return outputs;
}

void body_reader::decode(const complex_vector& symbols, received_packet& packet) const {
    packet.size = d_fields.size();
    packet.rate = d_fields.rate();
    const bit_vector known = preamble_bits(d_fields.word());
    const observation seen{symbols, known, noise()};
    std::vector<float> soft(symbols.size() - preamble_length);
    for (const auto& [model, search_length] : attempts) {
        const int blocks = search_length / block_length;
        const carrier guide = search_carrier(seen, blocks, body_range).front().value;
        const complex_vector turned = track_carrier(seen, model, guide, blocks).symbols;
        std::transform(turned.begin() + preamble_length, turned.end(), soft.begin(),
                       [](complex symbol) { return symbol.real(); });
        d_decoder.read_body(d_fields, soft.data(), static_cast<int>(soft.size()), packet);
        // Beyond the channel's capacity, another attempt is a waste of time.
        if (packet.status == packet_status::good || packet.rate > std::log2(1 + 2 / noise()) / 2) {
            return;
        }
    }
}

} // namespace gr::nupga::modem
