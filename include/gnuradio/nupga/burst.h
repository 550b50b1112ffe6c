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

/// A path beside a burst's strongest.
struct burst_echo {
    /// In symbols after the strongest path. It is negative for a path that comes earlier.
    double delay = 0;
    /// Its mean power, in dB above the strongest path's.
    double gain_db = 0;
};

/// A carrier that was taken out of a burst's samples.
struct burst_tone {
    /// In cycles a symbol, from the middle of the stream's band.
    double frequency = 0;
    /// In dB above the burst's power.
    double power_db = 0;
};

/// Its offset counts samples, up to the burst's first. It is never inverted. Its esn0_db is that of
/// the body's symbols after equalization, or without a body, that of the sync word and the header.
struct received_burst : received_packet {
    /// In cycles a symbol, during the sync word and the header.
    double carrier_offset = 0;
    /// The burst's mean power without the noise, in dB above that of samples of magnitude 1.
    double power_db = 0;
    /// Only in format 2, and if it could be read.
    std::optional<round_header> round;
    /// In samples, from the offset to the end of the last pulse that the headers announce.
    std::uint64_t length = 0;
    /// The error vector magnitude of `symbols`, as a share of their RMS amplitude.
    double evm = 0;
    /// Whether the body was decoded with I and Q swapped. BPSK is the same either way.
    bool iq_swapped = false;
    /// The strongest comes first.
    std::vector<burst_echo> echoes;
    std::vector<burst_tone> tones;
    /// The share of the burst's samples that were taken out as pulses.
    double blanked = 0;
    /// The body's symbols with its pilots, at a mean energy of 1: with only the timing and the
    /// preamble's carrier corrected, and as they were decoded. Empty if no body was read.
    std::vector<std::complex<float>> raw_symbols;
    std::vector<std::complex<float>> symbols;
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

    /// Both keep the burst in hand, the kept rounds and the count of samples. Only a search that
    /// grows by more than half a cycle a symbol, at 8 samples a symbol or more, may cut that burst
    /// off. They throw std::invalid_argument, and then change nothing.
    void set_max_carrier_offset(double max_carrier_offset);
    void set_list_size(int list_size);

    /// Whether a header has been read, and its burst is not yet reported.
    [[nodiscard]] bool receiving() const;

private:
    class state;
    std::shared_ptr<state> d_state;
};

} // namespace gr::nupga
