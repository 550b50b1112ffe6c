#pragma once

#include "preamble_reader.h"
#include "tuning.h"

#include <functional>

namespace gr::nupga::modem {

/// Where a burst's symbols lie in the stream.
struct burst_timing {
    /// The position of the first symbol, and the samples from one to the next.
    double start;
    double period;
};

/// Turns a burst's samples into soft symbols: the cheapest way first, until a CRC holds.
///
/// That is one path with a steady carrier, then with a nimble one, and then the equalizer.
class demodulator {
public:
    /// Decodes the symbols, and returns whether that is the end of it.
    using judge = std::function<bool(const soft_symbols&)>;

    /// For the samples before `limit`. All arguments must outlive it.
    demodulator(matched_filter& filter, shared_tools& tools, const preamble& head,
                const symbol_plan& plan, double limit)
        : d_filter(filter), d_tools(tools), d_head(head), d_plan(plan), d_limit(limit) {}

    /// Fits a clock to all the symbols.
    [[nodiscard]] burst_timing find_timing() const;

    /// Reads a part that is coded at this rate, and returns whether the judge was content.
    bool read(const burst_timing& timing, double rate, const judge& accepts);
    /// The symbols that were accepted, or else the best.
    [[nodiscard]] const soft_symbols& symbols() const { return d_best; }
    /// Sets the burst's quality, symbols, echoes and interference. For those it may equalize a
    /// part that was decoded without.
    void describe(received_burst& burst);

private:
    [[nodiscard]] double preamble_noise() const;
    [[nodiscard]] bool has_a_chance(double rate, double noise) const;
    [[nodiscard]] bool is_plain() const;
    [[nodiscard]] complex_vector read_outputs(const burst_timing& timing, int per_symbol,
                                              cleaning depth) const;
    [[nodiscard]] complex_vector without_carrier(const tuning::carrier::tracking& way) const;
    [[nodiscard]] soft_symbols softened(const complex_vector& turned) const;
    bool read_one_path(double rate, const judge& accepts);
    bool may_try();
    bool equalize(double rate, const judge& accepts);
    bool equalize_once(const half_symbols& heard, double rate, const judge& accepts);
    void note_interference();

    matched_filter& d_filter;
    shared_tools& d_tools;
    const preamble& d_head;
    const symbol_plan& d_plan;
    double d_limit;

    burst_timing d_timing{};
    /// The matched filter's output for each symbol.
    complex_vector d_outputs;
    soft_symbols d_best;
    /// Whether the equalizer was called for, and whether d_best is from it.
    bool d_tried_equalizer = false;
    bool d_equalized = false;
    /// How often it has run, or persisted.
    int d_tries = 0;
    double d_amplitude = 0;
    std::vector<burst_echo> d_echoes;
    std::vector<burst_tone> d_tones;
    double d_blanked = 0;
};

} // namespace gr::nupga::modem
