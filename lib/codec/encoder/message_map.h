#pragma once

#include "bits/packed_bits.h"
#include "encoder/crc.h"
#include "encoder/parity_table.h"

#include <gnuradio/nupga/code.h>

namespace gr::nupga {

/// One frame's packed bits at each step between payload and codeword.
struct frame_bits {
    explicit frame_bits(const code& polar_code);

    std::vector<word> message;
    std::vector<word> interleaved;
    std::vector<word> source;
    std::vector<word> codeword;
    std::vector<word> residual;
    std::vector<word> variables;
};

/// The way from a payload to its codeword, and back.
class message_map {
public:
    explicit message_map(const code& polar_code);

    /// From the payload at the start of bits.message, followed by zeros, to source and codeword.
    void encode(frame_bits& bits) const;

    /// From bits.codeword, less offset(), to bits.message. Returns the CRC's verdict.
    bool read(frame_bits& bits) const;

    /// What the frozen ones add to every codeword.
    [[nodiscard]] std::vector<word> offset() const;

private:
    /// Overwrites bits.codeword.
    void set_frozen_bits(const word* information, frame_bits& bits) const;
    void solve_systematic(frame_bits& bits) const;

    code d_code;
    std::size_t d_words;
    crc d_crc;
    bit_selection d_info;
    std::vector<word> d_frozen_ones;
    parity_table d_checks;
};

} // namespace gr::nupga
