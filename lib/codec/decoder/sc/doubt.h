#pragma once

#include "decoder/decoder_plan.h"

#include <vector>

namespace gr::nupga {

/// When SC's word is too doubtful for a short CRC to vouch for it.
///
/// The margin estimates how far the likeliest word that SC turned away lies behind its own. An
/// information bit lowers it to the magnitude of its LLR. Frozen bits lower it by the magnitudes
/// that they contradict, and raise it by a credit: what they would have cost a rival.
struct doubt_rule {
    /// A rule that doubts nothing.
    explicit doubt_rule(const decoding_tree& tree) : credits(2 * tree.size()) {}

    /// For frames that are scaled to this root mean square.
    doubt_rule(const decoder_plan& plan, float rms);

    /// For each node, its credit. It is zero for the nodes that leave the margin alone, and for no
    /// others.
    std::vector<std::int16_t> credits;
    /// A word is doubtful if its margin ends below this.
    int least_margin = 0;
};

/// A wrong word passes so long a CRC too rarely to show at an FER of 1e-6.
constexpr int trusted_crc_width = 22;

} // namespace gr::nupga
