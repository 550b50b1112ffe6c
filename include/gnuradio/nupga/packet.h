#pragma once

#include <gnuradio/nupga/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::nupga {

/// With its CRC, the largest packet fills the longest code at the lowest rate.
constexpr int max_packet_size = 2044;

/// Sync word, header and body for 1 to max_packet_size bytes, one bit per byte. The rate, from 1/4
/// to 1, counts the CRC as data and is rounded to 120ths. Throws std::invalid_argument.
[[nodiscard]] NUPGA_API std::vector<std::uint8_t>
packet_bits(const std::vector<std::uint8_t>& payload, double rate);

enum class packet_status {
    good,
    bad_header,
    unknown_version,
    /// The next packet began before this one's end, and too little was left of it.
    cut_off,
    bad_crc,
    /// A further round of a packet of format 2 that has been delivered.
    duplicate,
};

struct received_packet {
    packet_status status = packet_status::bad_header;
    /// Where the sync word starts, counted in symbols from the first that was pushed.
    std::uint64_t offset = 0;
    bool inverted = false;
    /// Estimated from the sync word and the header.
    double esn0_db = 0;
    /// Bytes and rate that the header gives; zero if it was unreadable or of an unknown version.
    int size = 0;
    double rate = 0;
    /// Empty unless the status is good.
    std::vector<std::uint8_t> payload;
};

/// Finds and decodes packets in a stream of soft symbols of any scale and either polarity.
/// Threads may share a receiver or its copies; their calls take turns.
class NUPGA_API packet_receiver {
public:
    /// Throws std::invalid_argument unless list_size is a power of two up to max_list_size.
    explicit packet_receiver(int list_size = 8);

    // Without move operations no receiver is ever left empty.
    packet_receiver(const packet_receiver&) = default;
    packet_receiver& operator=(const packet_receiver&) = default;
    ~packet_receiver() = default;

    /// Takes the next symbols (NaN is an erasure) and returns the packets, good or failed, that
    /// they complete. The results do not depend on how the calls cut the stream.
    [[nodiscard]] std::vector<received_packet> push(const float* symbols, std::size_t count);

private:
    class state;
    std::shared_ptr<state> d_state;
};

} // namespace gr::nupga
