#pragma once

#include <gnuradio/nupga/packet.h>

#include <complex>
#include <optional>
#include <string>

namespace gr::nupga {

/// The root-raised-cosine pulses of a burst.
struct burst_shape {
    /// From 2 to 10,000, whole or not.
    double samples_per_symbol = 4;
    /// From 0.1 to 1.
    double roll_off = 0.35;
};

/// The packet of packet_bits() as BPSK, from the start of the first pulse to the end of the last.
/// No sample's magnitude exceeds 0.9. Throws std::invalid_argument.
[[nodiscard]] NUPGA_API std::vector<std::complex<float>>
burst_samples(const std::vector<std::uint8_t>& payload, double rate, const burst_shape& shape = {});

/// What a burst of format 2 says beside its size and rate.
struct round_header {
    /// "bpsk", "qpsk" or "16qam". It may change from round to round.
    std::string modulation = "bpsk";
    /// The same in all rounds of a packet. Start at a random number, and count up for each packet.
    std::uint32_t sequence = 0;
    /// From 0 to 15, and then 0 again.
    int round = 0;
};

/// The same for one round of a packet of format 2. All its rounds need the same payload and rate.
[[nodiscard]] NUPGA_API std::vector<std::complex<float>>
burst_samples(const std::vector<std::uint8_t>& payload, double rate, const burst_shape& shape,
              const round_header& round);

/// Its offset counts samples, up to the burst's first. It is never inverted.
struct received_burst : received_packet {
    /// In cycles a symbol, during the sync word and the header.
    double carrier_offset = 0;
    /// The burst's mean power without the noise, in dB above that of samples of magnitude 1.
    double power_db = 0;
    /// Only in format 2, and if it could be read.
    std::optional<round_header> round;
};

/// Finds and decodes bursts in raw samples of any scale, with no gain control or loop ahead of it.
/// Threads may share a receiver or its copies; their calls take turns.
class NUPGA_API burst_receiver {
public:
    /// It searches carrier offsets up to max_carrier_offset cycles a symbol, either way.
    /// Throws std::invalid_argument.
    explicit burst_receiver(const burst_shape& shape = {}, int list_size = 8,
                            double max_carrier_offset = 0.02);

    // Without move operations no receiver is ever left empty.
    burst_receiver(const burst_receiver&) = default;
    burst_receiver& operator=(const burst_receiver&) = default;
    ~burst_receiver() = default;

    /// Takes the next samples (NaN and infinity count as 0) and returns the bursts, good or failed,
    /// that they complete. The results do not depend on how the calls cut the stream.
    [[nodiscard]] std::vector<received_burst> push(const std::complex<float>* samples,
                                                   std::size_t count);

    /// Ends the stream, and returns what can be made of a burst that this cuts off.
    /// The next push() begins a new stream, which knows nothing of earlier packets.
    [[nodiscard]] std::vector<received_burst> finish();

private:
    class state;
    std::shared_ptr<state> d_state;
};

} // namespace gr::nupga
