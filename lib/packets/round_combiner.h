#pragma once

#include "round_code.h"
#include "round_header.h"

#include <deque>

namespace gr::nupga::packets {

/// Decodes a round with what is left of its packet's earlier ones, and delivers each packet once.
class NUPGA_API round_combiner {
public:
    /// Beyond these, the packet that was heard least recently is forgotten.
    static constexpr std::size_t max_failed = 64;
    static constexpr std::size_t max_delivered = 4096;

    explicit round_combiner(int list_size) : d_list_size(list_size) {}

    /// Sets the packet's status to good, duplicate or bad_crc, and its payload if it is good.
    void decode(const header& fields, const round_header& round, const std::vector<float>& llrs,
                received_packet& packet);
    /// Keeps a round that has failed.
    void keep(const header& fields, const round_header& round, const std::vector<float>& llrs);
    void set_list_size(int list_size) { d_list_size = list_size; }
    void forget() { *this = round_combiner(d_list_size); }

private:
    /// The first header's word and the sequence number.
    using identity = std::pair<header_word, std::uint32_t>;

    int d_list_size;
    /// The most recently heard come first.
    std::deque<std::pair<identity, soft_words>> d_failed;
    /// Each with a hash of its payload.
    std::deque<std::pair<identity, std::size_t>> d_delivered;
};

} // namespace gr::nupga::packets
