#pragma once

// The carrier is estimated a block of symbols at a time. Symbols have the amplitude 1 here.

#include "../packets/air_format.h"
#include "samples.h"

namespace gr::nupga::modem {

constexpr int block_length = 32;

/// The carrier's phase at symbol 0 and its first two derivatives, in radians and symbols.
struct carrier {
    double phase = 0;
    double frequency = 0;
    double drift = 0;

    /// The same carrier, seen from this many symbols later.
    [[nodiscard]] carrier after(double symbols) const {
        return {phase + (frequency + drift * symbols / 2) * symbols, frequency + drift * symbols,
                drift};
    }
};

struct phase_evidence;

/// Symbols, and what is known of them.
struct observation {
    const complex_vector& symbols;
    /// The bits of the first blocks.
    const packets::bit_vector& known;
    /// The variance of the noise on a symbol.
    double noise;
    /// Whether each later block starts with a pilot. If not, those blocks are BPSK.
    bool has_pilots = false;
    /// What the later blocks say of a carrier of 0, if that has been worked out already.
    const std::vector<phase_evidence>* body_evidence = nullptr;

    [[nodiscard]] int blocks() const {
        return static_cast<int>(symbols.size() + block_length - 1) / block_length;
    }
};

/// What a block says about the phase.
struct phase_evidence {
    /// The sum of the symbols, with their modulation removed.
    complex sum;
    /// The multiple of the phase that the sum has: 1 for known symbols, 2 for squared BPSK.
    int order;
    /// The log-likelihood of a phase is weight * Re(sum * exp(-j * order * phase)).
    double weight;
    /// The terms of the sum.
    int count;
    /// The power, over what the amplitude and the noise should give.
    double excess_power;
};

/// The place, in symbols, of a block's middle.
constexpr double middle_of(int block) {
    return block * block_length + (block_length - 1) / 2.0;
}

/// The evidence of a block once the carrier `removed`, as seen from its middle, is taken off.
phase_evidence evidence_of(const observation& seen, int block, const carrier& removed);

/// Writes a block of the symbols without the carrier, as seen from the block's middle.
/// Returns how many there are.
int remove_carrier(const complex_vector& symbols, int block, const carrier& removed,
                   complex* output);

/// All the symbols without a carrier.
complex_vector without(const carrier& removed, const complex_vector& symbols);

} // namespace gr::nupga::modem
