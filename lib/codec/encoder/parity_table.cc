#include "encoder/parity_table.h"

#include <map>

namespace gr::nupga {
namespace {

constexpr std::size_t no_variable = SIZE_MAX;

std::size_t constant_one(const code_description& fields) {
    return round_up(fields.info_positions.size(), word_bits) +
           round_up(fields.parity_checks.size(), word_bits);
}

/// Late checks have the most sources, so it is the first word that is not full.
std::size_t first_check(const code_description& fields) {
    return constant_one(fields) - fields.parity_checks.size();
}

/// For each source bit, its index among the variables.
std::vector<std::size_t> variable_indices(const code_description& fields) {
    std::vector<std::size_t> indices(fields.mother_length, no_variable);
    for (std::size_t i = 0; i < fields.info_positions.size(); ++i) {
        indices[fields.info_positions[i]] = i;
    }
    for (std::size_t i = 0; i < fields.parity_checks.size(); ++i) {
        indices[fields.parity_checks[i].position] = first_check(fields) + i;
    }
    for (const int position : fields.frozen_ones) {
        indices[position] = constant_one(fields);
    }
    return indices;
}

/// The sources of the checks in the word of variables that starts at own.
std::vector<parity_masks> masks_from(std::size_t own, const code_description& fields,
                                     const std::vector<std::size_t>& indices) {
    const std::size_t first = first_check(fields);
    std::map<std::size_t, parity_masks> found;
    for (std::size_t i = std::max(own, first) - own; i < word_bits; ++i) {
        for (const int source : fields.parity_checks[own + i - first].sources) {
            const std::size_t index = indices[source];
            if (index >= own && index < own + word_bits) {
                // A check of the same word is not known yet, so its own sources stand in.
                for (auto& [part, masks] : found) {
                    masks.of_check[i] ^= masks.of_check[index - own];
                }
            } else if (index != no_variable) {
                found[index / 32].of_check[i] ^= 1U << (index % 32);
            }
        }
    }
    std::vector<parity_masks> terms;
    terms.reserve(found.size());
    for (const auto& [part, masks] : found) {
        terms.push_back({masks.of_check, part});
    }
    return terms;
}

} // namespace

parity_table::parity_table(const code& polar_code)
    : d_info_words(words_for(polar_code.description().info_positions.size())) {
    const code_description& fields = polar_code.description();
    if (fields.parity_checks.empty()) {
        return;
    }
    const std::vector<std::size_t> indices = variable_indices(fields);
    for (std::size_t own = d_info_words * word_bits; own < constant_one(fields); own += word_bits) {
        d_targets.push_back(masks_from(own, fields, indices));
    }
    std::vector<int> positions;
    positions.reserve(fields.parity_checks.size());
    for (const parity_check& check : fields.parity_checks) {
        positions.push_back(check.position);
    }
    d_positions.emplace(positions, fields.mother_length, first_check(fields) % word_bits);
}

std::vector<word> parity_table::variables_for(const code& polar_code) {
    const code_description& fields = polar_code.description();
    if (fields.parity_checks.empty()) {
        return {};
    }
    std::vector<word> variables = bit_buffer(constant_one(fields));
    variables.back() = 1;
    return variables;
}

void parity_table::find(const word* information, word* variables, word* source) const {
    std::copy_n(information, d_info_words, variables);
    word* checks = variables + d_info_words;
    for (std::size_t i = 0; i < d_targets.size(); ++i) {
        checks[i] = parities(variables, d_targets[i]);
    }
    d_positions->scatter(checks, source);
}

} // namespace gr::nupga
