#pragma once

#include "bits/packed_bits.h"
#include "bits/runs.h"
#include "decoder/decoding_tree.h"

namespace gr::nupga {

/// Where a frame's LLRs go in a decoder. A frame is first reduced to its values: one LLR for each
/// decoder input that was sent, with repeats summed. Code bits that are known anyway are left out,
/// so a mother code decodes recovered frames exactly as its rate-matched code does the raw ones.
class rate_recovery {
public:
    /// offset is what the code's frozen ones add to each codeword.
    rate_recovery(const code& polar_code, const decoding_tree& tree,
                  const std::vector<word>& offset);

    /// The decoder input of each value.
    [[nodiscard]] const std::vector<int>& inputs() const { return d_inputs; }
    /// The same as runs, or none if they are short.
    [[nodiscard]] const std::vector<run>& input_runs() const { return d_input_runs; }
    /// The values whose sign the frozen ones invert, as a bit_buffer. Empty if there are none.
    [[nodiscard]] const std::vector<word>& inverted() const { return d_inverted; }

    /// If not, a frame is its own values.
    [[nodiscard]] bool has_repeats() const { return !d_targets.empty(); }

    /// Writes a frame's values to sums, which has room for the tree's inputs.
    template <class Llr>
    void sum_repeats(const Llr* llrs, float* sums) const;

private:
    std::vector<int> d_inputs;
    std::vector<run> d_input_runs;
    std::vector<word> d_inverted;
    /// The sum to which each LLR of a frame goes; none if the frame is its own values.
    std::vector<int> d_targets;
    std::vector<run> d_target_runs;
    std::size_t d_sums = 0;
};

} // namespace gr::nupga
