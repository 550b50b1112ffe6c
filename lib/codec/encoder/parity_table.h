#pragma once

#include "bits/words.h"

#include <gnuradio/nupga/code.h>

#include <optional>

namespace gr::nupga {

/// A code's parity checks as masks, which give 64 checks their share of 32 sources at once.
///
/// The masks apply to the variables, which are in whole words: the information bits without gaps,
/// the checks without gaps, and a constant one.
class parity_table {
public:
    explicit parity_table(const code& polar_code);

    static std::vector<word> variables_for(const code& polar_code);

    /// From the information bits without gaps, writes a source word of the checks alone.
    void find(const word* information, word* variables, word* source) const;

private:
    std::size_t d_info_words;
    /// For each word of checks, its sources.
    std::vector<std::vector<parity_masks>> d_targets;
    std::optional<bit_selection> d_positions;
};

} // namespace gr::nupga
