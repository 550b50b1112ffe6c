#pragma once

#include "../packets/round_combiner.h"
#include "demodulator.h"

namespace gr::nupga::modem {

/// A burst whose header has been read. It waits for each further part that the format has, and
/// decodes it: the body, and in format 2 the second header before that.
class body_reader {
public:
    body_reader(matched_filter& filter, shared_tools& tools, packets::part_decoder& decoder,
                packets::round_combiner& combiner, const preamble& head,
                const packets::header& fields);

    [[nodiscard]] const preamble& head() const { return d_head; }
    /// The burst's symbols, as far as its headers have told.
    [[nodiscard]] int length() const { return d_length; }
    /// The position up to which the next call of advance() reads.
    [[nodiscard]] double reads_until() const;
    /// Takes the next step, on the samples before `limit` at most. The last sets what the headers
    /// and the body tell of the burst, and returns true.
    bool advance(double limit, received_burst& burst);

private:
    enum class part { second_header, body, round };

    [[nodiscard]] bool is_cut() const { return d_plan.length < d_length; }
    /// Whether too little of the body has come to be worth reading.
    [[nodiscard]] bool is_stub() const;
    void read_body(demodulator& reader, const burst_timing& timing, received_burst& burst);
    /// Returns whether a body is to follow.
    bool read_second_header(demodulator& reader, const burst_timing& timing, received_burst& burst);
    void read_round(demodulator& reader, const burst_timing& timing, received_burst& burst);

    matched_filter& d_filter;
    shared_tools& d_tools;
    packets::part_decoder& d_decoder;
    packets::round_combiner& d_combiner;
    preamble d_head;
    packets::header d_fields;
    round_header d_round;

    /// The part that comes next, and the symbols up to its end.
    part d_part;
    int d_length;
    symbol_plan d_plan;
    /// Nothing until the part has been timed, which tells where it ends.
    std::optional<burst_timing> d_timing;
};

} // namespace gr::nupga::modem
