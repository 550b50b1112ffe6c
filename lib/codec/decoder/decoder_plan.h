#pragma once

#include "decoder/decoding_tree.h"
#include "decoder/rate_recovery.h"
#include "encoder/message_map.h"

namespace gr::nupga {

/// All that is worked out once for a code and shared by a decoder's threads.
struct decoder_plan {
    explicit decoder_plan(const code& source)
        : polar_code(source), map(source), tree(source), recovery(source, tree, map.offset()) {}

    /// The decoder's inputs that are not known anyway. A code and its mother have the same.
    [[nodiscard]] double unknowns() const {
        return static_cast<double>(tree.inputs() - tree.known_zeros().size());
    }

    /// Information bits for each unknown.
    [[nodiscard]] double load() const {
        return static_cast<double>(polar_code.description().info_positions.size()) / unknowns();
    }

    code polar_code;
    message_map map;
    decoding_tree tree;
    rate_recovery recovery;
};

} // namespace gr::nupga
