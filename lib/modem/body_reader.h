#pragma once

#include "preamble_reader.h"

namespace gr::nupga::modem {

/// A burst whose header has been read. It waits for the body, times it, and decodes it.
class body_reader {
public:
    body_reader(matched_filter& filter, packets::part_decoder& decoder, const preamble& head,
                const packets::header& fields);

    [[nodiscard]] const preamble& head() const { return d_head; }
    /// The position up to which the next call of advance() reads.
    [[nodiscard]] double reads_until() const;
    /// Takes the next step, on the samples before `limit` at most. The last sets the packet's size,
    /// rate, status and payload, and returns true.
    bool advance(double limit, received_packet& packet);

private:
    [[nodiscard]] int length() const { return packets::preamble_length + d_fields.body_length(); }
    [[nodiscard]] double noise() const;
    [[nodiscard]] int symbols_before(double limit) const;
    [[nodiscard]] complex_vector read_symbols(double limit, int per_symbol) const;
    void decode(const complex_vector& symbols, received_packet& packet) const;

    matched_filter& d_filter;
    packets::part_decoder& d_decoder;
    preamble d_head;
    packets::header d_fields;
    /// The position of the first symbol, and the samples from one to the next.
    double d_start;
    double d_period;
    bool d_timed = false;
};

} // namespace gr::nupga::modem
