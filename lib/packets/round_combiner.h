#pragma once

#include "round_code.h"
#include "round_symbols.h"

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
    /// It takes I and Q the way round that they were in the last packet.
    void decode(const heard_round& heard, received_packet& packet);
    /// The same with I and Q the other way round, for a round that has failed. If that helps, they
    /// stay so.
    void decode_other_way(const heard_round& heard, received_packet& packet);
    /// Whether they were swapped in the last packet that could tell.
    [[nodiscard]] bool swapped() const { return d_swapped; }
    /// Keeps a round that has failed, with no more weight than its failure leaves credible.
    void keep(const heard_round& heard);
    void set_list_size(int list_size) { d_list_size = list_size; }
    void forget() { *this = round_combiner(d_list_size); }

private:
    /// The first header's word and the sequence number.
    using identity = std::pair<header_word, std::uint32_t>;
    /// The sums of a packet's rounds with I and Q as they came, and swapped. The latter are empty
    /// while they would be the same.
    using both_ways = std::array<soft_words, 2>;

    [[nodiscard]] std::optional<std::vector<std::uint8_t>>
    payload_of(const heard_round& heard, const both_ways* earlier, bool alone_too) const;

    int d_list_size;
    bool d_swapped = false;
    /// The most recently heard come first.
    std::deque<std::pair<identity, both_ways>> d_failed;
    /// Each with a hash of its payload.
    std::deque<std::pair<identity, std::size_t>> d_delivered;
};

} // namespace gr::nupga::packets
