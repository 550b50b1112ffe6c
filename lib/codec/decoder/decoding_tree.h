#pragma once

#include "decoder/parity_links.h"

#include <gnuradio/nupga/code.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::nupga {

enum class node_kind : std::uint8_t {
    frozen,     ///< All source bits are known when the node's turn comes.
    free,       ///< All source bits are plain information.
    repetition, ///< Only the last source bit is information, which may be in the extension.
    even,       ///< Four bits or more, of which only the first is frozen.
    linked,     ///< Frozen bits of the right child depend on the left child.
    mixed,      ///< Anything else. As a leaf, an information bit that is sent in the extension.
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
    [[nodiscard]] const parity_links& checks() const { return d_checks; }
    [[nodiscard]] std::size_t inputs() const { return d_inputs; }

    /// The inputs that hold LLRs of a mixed leaf's own bit.
    [[nodiscard]] const std::vector<int>& extensions(std::size_t leaf) const {
        return d_extensions[d_extension_index[leaf - d_size]];
    }

    /// The code bits that the frozen bits alone make zero, shortened or not.
    [[nodiscard]] const std::vector<int>& known_zeros() const { return d_known_zeros; }

    /// How many bits of the node tell a wrong path from the right one: frozen bits that the channel
    /// could contradict, and extension bits.
    [[nodiscard]] int tests(std::size_t node) const { return d_tests[node]; }

private:
    void extend(int position);
    [[nodiscard]] node_kind kind_from_children(std::size_t node) const;
    void find_known_zeros();
    void count_tests();

    std::size_t d_size;
    std::size_t d_inputs;
    parity_links d_checks;
    std::vector<node_kind> d_kinds;
    std::vector<int> d_extension_index;
    std::vector<std::vector<int>> d_extensions;
    std::vector<int> d_known_zeros;
    std::vector<int> d_tests;
};

} // namespace gr::nupga
