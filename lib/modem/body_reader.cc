#include "body_reader.h"

#include "../packets/round_symbols.h"
#include "carrier_search.h"
#include "carrier_tracker.h"
#include "kernels.h"
#include "phase_refiner.h"
#include "symbol_clock.h"

#include <array>
#include <cmath>

namespace gr::nupga::modem {

using namespace packets;

namespace {

struct tracking {
    carrier_model model;
    /// The symbols over which the carrier is searched for, before it is tracked.
    int search_length;
};

// The CRC judges. The second attempt is for oscillators that the first cannot follow.
constexpr int attempt_count = 2;
constexpr std::array<tracking, attempt_count> attempts = {
    {{{0.25, 1e-6}, 1536}, {{2, 3e-6}, preamble_length}}};
// What the preamble's frequency may be wrong by in deep noise, and the drift of a low satellite.
constexpr carrier_range body_range{4e-4, 2e-6};

/// The soft values of the BPSK behind the first header.
std::vector<float> after_preamble(const complex_vector& symbols) {
    std::vector<float> soft(symbols.size() - preamble_length);
    std::transform(symbols.begin() + preamble_length, symbols.end(), soft.begin(),
                   [](complex symbol) { return symbol.real(); });
    return soft;
}

} // namespace

body_reader::body_reader(matched_filter& filter, part_decoder& decoder, round_combiner& combiner,
                         const preamble& head, const header& fields)
    : d_filter(filter), d_decoder(decoder), d_combiner(combiner), d_head(head), d_fields(fields),
      d_known(preamble_bits(fields.word())),
      d_length(fields.version() == 1 ? preamble_length + fields.body_length()
                                     : long_preamble_length),
      d_start(head.start), d_period(filter.samples(1)) {}

/// Until the clock is known, the earliest end. Nothing waits for the last pulse's tail, since
/// filters on the way keep some of it back until the next burst.
double body_reader::reads_until() const {
    return d_start + d_length * d_period * (d_timed ? 1 : 1 - max_clock_error);
}

bool body_reader::advance(double limit, received_burst& packet) {
    limit = std::min(limit, reads_until());
    if (!d_timed) {
        const clock_error error = estimate_clock(read_symbols(limit, 2), noise());
        d_start += error.delay * d_period;
        d_period *= 1 + error.stretch;
        d_timed = true;
        return false;
    }
    packet.size = d_fields.size();
    packet.rate = d_fields.rate();
    packet.round = d_round;
    const complex_vector symbols = read_symbols(limit, 1);
    if (d_fields.version() == 1 || d_round) {
        const complex_vector steady = without_carrier(symbols, 0);
        packet.raw_symbols.assign(symbols.begin() + d_known.size(), symbols.end());
        packet.symbols.assign(steady.begin() + d_known.size(), steady.end());
    }
    if (d_fields.version() == 1) {
        decode_body(symbols, packet);
    } else if (d_round) {
        decode_round(symbols, *d_round, packet);
    } else {
        return !decode_round_header(symbols, packet);
    }
    return true;
}

/// No estimate is trusted beyond 20 dB.
double body_reader::noise() const {
    return std::max(d_head.noise, 0.01);
}

/// With all that is known in any case.
int body_reader::symbols_before(double limit) const {
    const double count = std::ceil((limit - d_start) / d_period);
    return static_cast<int>(
        std::clamp<double>(count, static_cast<double>(d_known.size()), d_length));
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

complex_vector body_reader::without_carrier(const complex_vector& symbols, int attempt) const {
    const observation seen{symbols, d_known, noise(), d_has_pilots};
    const int blocks = attempts[attempt].search_length / block_length;
    const carrier guide = search_carrier(seen, blocks, body_range).front().value;
    return track_carrier(seen, attempts[attempt].model, guide, blocks).symbols;
}

void body_reader::decode_body(const complex_vector& symbols, received_packet& packet) const {
    for (int attempt = 0; attempt < attempt_count; ++attempt) {
        const std::vector<float> soft = after_preamble(without_carrier(symbols, attempt));
        d_decoder.read_body(d_fields, soft.data(), static_cast<int>(soft.size()), packet);
        // Beyond the channel's capacity, another attempt is a waste of time.
        if (packet.status == packet_status::good || packet.rate > std::log2(1 + 2 / noise()) / 2) {
            return;
        }
    }
}

bool body_reader::decode_round_header(const complex_vector& symbols, received_packet& packet) {
    std::optional<bit_vector> bits;
    for (int attempt = 0; attempt < attempt_count && !bits; ++attempt) {
        std::vector<float> soft = after_preamble(without_carrier(symbols, attempt));
        soft.resize(round_header_length);
        bits = d_decoder.read_round_header(soft.data());
    }
    if (!bits) {
        packet.status = is_cut(symbols) ? packet_status::cut_off : packet_status::bad_header;
        return false;
    }
    d_round = parse_round_header(bits->data());
    if (!d_round) {
        packet.status = packet_status::unknown_version;
        return false;
    }
    const round_layout layout(d_fields, *d_round);
    d_known = long_preamble_bits(d_fields.word(), *bits);
    d_has_pilots = layout.has_pilots();
    d_length += layout.body_length();
    // The whole burst will tell the clock better.
    d_start = d_head.start;
    d_period = d_filter.samples(1);
    d_timed = false;
    return true;
}

void body_reader::decode_round(const complex_vector& symbols, const round_header& round,
                               received_packet& packet) const {
    const round_layout layout(d_fields, round);
    const int arrived = static_cast<int>(symbols.size()) - long_preamble_length;
    const auto fails = [&](const complex_vector& turned, std::vector<float>& llrs) {
        llrs = layout.demap(turned.data() + long_preamble_length, arrived, noise());
        d_combiner.decode(d_fields, round, llrs, packet);
        return packet.status == packet_status::bad_crc;
    };
    const auto refined = [&](const complex_vector& turned, int attempt) {
        return refine_phase({turned, d_known, noise()}, layout.points(), attempts[attempt].model);
    };
    // Cheapest first. Beyond the channel's capacity, more attempts are a waste of time.
    const bool has_a_chance = packet.rate * layout.bits_per_symbol() < std::log2(1 + 1 / noise());
    const complex_vector steady = without_carrier(symbols, 0);
    std::vector<float> llrs;
    if (fails(steady, llrs) && has_a_chance && (!d_has_pilots || fails(refined(steady, 0), llrs))) {
        const complex_vector nimble = without_carrier(symbols, 1);
        std::vector<float> not_kept;
        fails(d_has_pilots ? refined(nimble, 1) : nimble, not_kept);
    }
    if (packet.status == packet_status::bad_crc) {
        d_combiner.keep(d_fields, round, llrs);
        packet.status = is_cut(symbols) ? packet_status::cut_off : packet_status::bad_crc;
    }
}

} // namespace gr::nupga::modem
