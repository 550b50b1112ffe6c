#include "body_reader.h"

namespace gr::nupga::modem {

using namespace packets;

body_reader::body_reader(matched_filter& filter, shared_tools& tools, part_decoder& decoder,
                         round_combiner& combiner, const preamble& head, const header& fields)
    : d_filter(filter), d_tools(tools), d_decoder(decoder), d_combiner(combiner), d_head(head),
      d_fields(fields), d_part(fields.version() == 1 ? part::body : part::second_header),
      d_length(d_part == part::body ? preamble_length + fields.body_length()
                                    : long_preamble_length),
      d_plan{preamble_bits(fields.word())} {}

/// Until the clock is known, the earliest end. Nothing waits for the last pulse's tail, since
/// filters on the way keep some of it back until the next burst.
double body_reader::reads_until() const {
    if (!d_timing) {
        return d_head.start + d_filter.samples(d_length * (1 - tuning::clock::max_error));
    }
    return d_timing->start + (d_length + d_head.echo_delay.value_or(0)) * d_timing->period;
}

bool body_reader::is_stub() const {
    const int known = d_plan.known_length();
    return d_plan.length - known < tuning::body::min_share * (d_length - known);
}

bool body_reader::advance(double limit, received_burst& burst) {
    limit = std::min(limit, reads_until());
    const burst_timing timing = d_timing.value_or(burst_timing{d_head.start, d_filter.samples(1)});
    d_plan.length = static_cast<int>(std::clamp<double>(
        std::ceil((limit - timing.start) / timing.period), d_plan.known_length(), d_length));
    burst.size = d_fields.size();
    burst.rate = d_fields.rate();
    if (d_part == part::round && is_stub()) {
        burst.round = d_round;
        burst.status = packet_status::cut_off;
        return true;
    }
    demodulator reader(d_filter, d_tools, d_head, d_plan, limit);
    if (!d_timing) {
        d_timing = reader.find_timing();
        return false;
    }
    switch (d_part) {
    case part::second_header:
        return !read_second_header(reader, timing, burst);
    case part::body:
        read_body(reader, timing, burst);
        break;
    case part::round:
        read_round(reader, timing, burst);
        break;
    }
    return true;
}

void body_reader::read_body(demodulator& reader, const burst_timing& timing,
                            received_burst& burst) {
    reader.read(timing, burst.rate, [&](const soft_symbols& soft) {
        const std::vector<float> llrs = soft.bpsk_llrs();
        d_decoder.read_body(d_fields, llrs.data(), static_cast<int>(llrs.size()), burst);
        return burst.status == packet_status::good;
    });
    reader.describe(burst);
}

bool body_reader::read_second_header(demodulator& reader, const burst_timing& timing,
                                     received_burst& burst) {
    std::optional<bit_vector> bits;
    reader.read(timing, 0, [&](const soft_symbols& soft) {
        std::vector<float> llrs = soft.bpsk_llrs();
        llrs.resize(round_header_length);
        bits = d_decoder.read_round_header(llrs.data());
        return bits.has_value();
    });
    if (!bits) {
        burst.status = is_cut() ? packet_status::cut_off : packet_status::bad_header;
        return false;
    }
    const std::optional<round_header> round = parse_round_header(bits->data());
    if (!round) {
        burst.status = packet_status::unknown_version;
        return false;
    }
    const round_layout layout(d_fields, *round);
    d_round = *round;
    d_part = part::round;
    d_length += layout.body_length();
    d_plan = {long_preamble_bits(d_fields.word(), *bits), 0, layout.bits_per_symbol()};
    // The whole burst will tell the clock better.
    d_timing.reset();
    return true;
}

void body_reader::read_round(demodulator& reader, const burst_timing& timing,
                             received_burst& burst) {
    const auto heard = [&](const soft_symbols& soft) {
        return heard_round(d_fields, d_round, soft.values.data(), soft.noises.data(),
                           static_cast<int>(soft.values.size()));
    };
    burst.round = d_round;
    const bool accepted = reader.read(timing, burst.rate, [&](const soft_symbols& soft) {
        d_combiner.decode(heard(soft), burst);
        return burst.status != packet_status::bad_crc;
    });
    if (!accepted) {
        d_combiner.decode_other_way(heard(reader.symbols()), burst);
    }
    reader.describe(burst);
    if (burst.status == packet_status::bad_crc) {
        d_combiner.keep(heard(reader.symbols()));
        burst.status = is_cut() ? packet_status::cut_off : packet_status::bad_crc;
    } else if (d_plan.bits_per_symbol > 1 && d_combiner.swapped()) {
        burst.iq_swapped = true;
        for (complex& symbol : burst.symbols) {
            symbol = std::conj(symbol);
        }
    }
}

} // namespace gr::nupga::modem
