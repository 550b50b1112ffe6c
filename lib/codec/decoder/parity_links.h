#pragma once

#include <gnuradio/nupga/code.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::nupga {

/// Parity checks are followed in blocks of this many source bits. A block's word is the polar
/// transform of its own bits.
constexpr std::size_t block_bits = 16;

/// What the bits of a node's left child add to the frozen bits of its right child.
///
/// It is a linear map from the words of the left child's blocks to those of the right child's, as
/// tables that a byte shuffle can look up. A child smaller than a block counts as one.
struct parity_link {
    /// What each value of four bits adds to a byte.
    using table = std::array<std::uint8_t, 16>;

    /// A byte of the right child's words, and for each of the left child's nibbles that it depends
    /// on, a table.
    struct target {
        std::size_t byte;
        std::vector<std::uint16_t> nibbles;
        std::vector<table> tables;
    };

    /// For a node no larger than a block: the right child's share of the left one's code bits.
    [[nodiscard]] unsigned within_block(unsigned left) const {
        const target& only = targets[0];
        unsigned sum = 0;
        for (std::size_t i = 0; i < only.nibbles.size(); ++i) {
            sum ^= only.tables[i][left >> (4 * only.nibbles[i]) & 15U];
        }
        return sum;
    }

    /// Adds to the right child's words what is due from the nibbles of the left one's.
    void add(const std::uint8_t* left, std::uint16_t* right) const;

    std::vector<target> targets;
};

/// A code's parity checks, split over the nodes of its tree: each source of a check belongs to the
/// node that has the source in its left child and the check in its right.
class parity_links {
public:
    explicit parity_links(const code& polar_code);

    [[nodiscard]] bool has_link(std::size_t node) const { return !link(node).targets.empty(); }
    [[nodiscard]] const parity_link& link(std::size_t node) const {
        return d_links[d_link_index[node]];
    }

    /// Whether the node is a block or larger, and earlier nodes add to its frozen bits.
    [[nodiscard]] bool receives(std::size_t node) const { return d_receives[node] != 0; }

    /// The source bits that are not always zero, as a packed mask.
    [[nodiscard]] const std::vector<std::uint64_t>& varying() const { return d_varying; }

    [[nodiscard]] bool empty() const { return d_links.size() == 1; }

private:
    /// For each bit of one block, its sources in another.
    using matrix = std::array<std::uint16_t, block_bits>;

    void link_blocks(std::size_t from, std::size_t to, const matrix& sources);
    void link_within(std::size_t block, const matrix& sources);
    void add_terms(std::size_t node, std::size_t from, std::size_t to, const matrix& sources,
                   std::size_t bits);

    std::size_t d_size;
    std::vector<std::uint64_t> d_varying;
    /// The first is empty, and stands for all nodes without a link.
    std::vector<parity_link> d_links;
    std::vector<std::uint16_t> d_link_index;
    std::vector<std::uint8_t> d_receives;
};

} // namespace gr::nupga
