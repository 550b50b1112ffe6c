#pragma once

#include "../packets/part_decoder.h"
#include "carrier.h"
#include "equalizer.h"
#include "sync_detector.h"

namespace gr::nupga::modem {

/// What the start of a burst tells.
struct preamble {
    /// Nothing if only the sync word could be read.
    std::optional<packets::header_word> word;
    /// The position of the first symbol.
    double start = 0;
    /// In cycles a symbol.
    double carrier_offset = 0;
    /// Of a symbol, in the stream's own scale.
    double amplitude = 0;
    /// The variance of the noise, for symbols of amplitude 1.
    double noise = 0;
    /// If it has echoes, the whole symbols by which the last follows. 0 if all come earlier.
    std::optional<int> echo_delay;
    /// What its samples needed.
    cleaning depth = cleaning::pulses;
};

/// Decodes the header behind a sync word, and then measures the burst on both.
class preamble_reader {
public:
    preamble_reader(matched_filter& filter, shared_tools& tools, packets::part_decoder& decoder)
        : d_filter(filter), d_tools(tools), d_decoder(decoder) {}

    /// The position up to which read() reads.
    [[nodiscard]] double reads_until(const sync_candidate& sync) const;
    /// Nothing if the candidate is no burst. It may lie within one that has been found before.
    std::optional<preamble> read(const sync_candidate& sync, bool within_burst);

private:
    void read_symbols(double start, std::size_t count);
    std::optional<packets::header_word> decode_header();
    std::optional<preamble> read_equalized(const sync_candidate& sync);
    double best_start(double start, const packets::bit_vector& known, const carrier& guide);
    /// Also returns how well the symbols agree with the known bits, from 0 to 1.
    std::pair<preamble, double> measure(const sync_candidate& sync,
                                        const packets::bit_vector& known);

    matched_filter& d_filter;
    shared_tools& d_tools;
    packets::part_decoder& d_decoder;
    /// Scaled by d_gain to the amplitude and with the noise that the detector's strength implies.
    complex_vector d_symbols;
    float d_gain = 1;
    double d_noise = 1;
};

} // namespace gr::nupga::modem
