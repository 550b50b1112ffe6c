#pragma once

#include "bits/packed_bits.h"

#include <gnuradio/nupga/code.h>

#include <array>

namespace gr::nupga {

/// A code's parity checks as tables, which give 64 checks their share of four sources at once.
class parity_table {
public:
    explicit parity_table(const code& polar_code);

    /// Sets the checks in a source word, where they must be zeros.
    void set_checks(word* source) const;

private:
    /// Four bits of the source word, and what each of their values adds to a word of checks.
    struct term {
        std::uint32_t index;
        std::uint32_t shift;
        std::array<word, 16> sums;
    };

    struct target {
        std::size_t index;
        std::vector<term> terms;
    };

    /// feeds has, for each source bit, those of one word's checks that it is a source of. Clears
    /// it.
    void add_target(std::size_t index, word checks, std::vector<word>& feeds);

    std::vector<target> d_targets;
};

} // namespace gr::nupga
