#pragma once

#include "../packets/round_combiner.h"
#include "preamble_reader.h"

namespace gr::nupga::modem {

/// A burst whose header has been read. It waits for the body, times it, and decodes it.
/// In format 2 it first does the same for the second header.
class body_reader {
public:
    body_reader(matched_filter& filter, packets::part_decoder& decoder,
                packets::round_combiner& combiner, const preamble& head,
                const packets::header& fields);

    [[nodiscard]] const preamble& head() const { return d_head; }
    /// The burst's symbols, as far as its headers have told.
    [[nodiscard]] int length() const { return d_length; }
    /// The position up to which the next call of advance() reads.
    [[nodiscard]] double reads_until() const;
    /// Takes the next step, on the samples before `limit` at most. The last sets the packet's size,
    /// rate, round, status and payload, and returns true.
    bool advance(double limit, received_burst& packet);

private:
    [[nodiscard]] bool is_cut(const complex_vector& symbols) const {
        return static_cast<int>(symbols.size()) < d_length;
    }
    [[nodiscard]] double noise() const;
    [[nodiscard]] int symbols_before(double limit) const;
    [[nodiscard]] complex_vector read_symbols(double limit, int per_symbol) const;
    [[nodiscard]] complex_vector without_carrier(const complex_vector& symbols, int attempt) const;
    void decode_body(const complex_vector& symbols, received_packet& packet) const;
    /// Returns whether a body is to follow.
    bool decode_round_header(const complex_vector& symbols, received_packet& packet);
    void decode_round(const complex_vector& symbols, const round_header& round,
                      received_packet& packet) const;

    matched_filter& d_filter;
    packets::part_decoder& d_decoder;
    packets::round_combiner& d_combiner;
    preamble d_head;
    packets::header d_fields;
    std::optional<round_header> d_round;
    /// The bits of the headers that have been read, with the sync word.
    packets::bit_vector d_known;
    bool d_has_pilots = false;
    /// The symbols up to the end of the part that comes next.
    int d_length;
    /// The position of the first symbol, and the samples from one to the next.
    double d_start;
    double d_period;
    bool d_timed = false;
};

} // namespace gr::nupga::modem
