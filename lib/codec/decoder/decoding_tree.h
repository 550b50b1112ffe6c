#pragma once

#include <gnuradio/nupga/code.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::nupga {

enum class node_kind : std::uint8_t {
    frozen,     ///< All source bits are zero.
    free,       ///< All source bits are plain information.
    repetition, ///< Only the last source bit is information, which may be in the extension.
    mixed,      ///< Anything else. As a leaf, see special_leaf.
};

/// A source bit that is sent in an extension or takes part in a parity check.
struct special_leaf {
    /// The inputs that hold LLRs of the bit itself.
    std::vector<int> extensions;
    /// The accumulator that holds the bit's value, or -1 for an information bit.
    int parity = -1;
    /// The accumulators to which the bit is added.
    std::vector<int> toggles;
};

/// What the decoders need to know of a code's source bits. Frozen ones count as zeros here.
///
/// Node 1 is the root, node i has the children 2i and 2i + 1, and source bit p is node size + p.
/// A decoder's inputs are the size code bits, then one for each bit of the extension.
class decoding_tree {
public:
    explicit decoding_tree(const code& polar_code);

    [[nodiscard]] std::size_t size() const { return d_size; }
    [[nodiscard]] const node_kind* kinds() const { return d_kinds.data(); }
    [[nodiscard]] const special_leaf& leaf(std::size_t node) const {
        return d_leaves[d_leaf_index[node - d_size]];
    }
    [[nodiscard]] std::size_t inputs() const { return d_size + d_extensions; }
    /// How many running parities a path must carry at once.
    [[nodiscard]] std::size_t accumulators() const { return d_accumulators; }

    /// The code bits that the frozen bits alone make zero, shortened or not.
    [[nodiscard]] const std::vector<int>& known_zeros() const { return d_known_zeros; }

private:
    special_leaf& make_special(int position);
    void add_parity_checks(const std::vector<parity_check>& checks);
    void find_known_zeros(const code_description& fields);

    std::size_t d_size;
    std::vector<node_kind> d_kinds;
    std::vector<int> d_leaf_index;
    std::vector<special_leaf> d_leaves;
    std::vector<int> d_known_zeros;
    int d_extensions = 0;
    int d_accumulators = 0;
};

} // namespace gr::nupga
