#include "decoder/decoding_tree.h"

#include "bits/packed_bits.h"

#include <algorithm>
#include <map>

namespace gr::nupga {
namespace {

node_kind parent_kind(node_kind left, node_kind right, bool right_is_one_bit) {
    if (left == right && left != node_kind::repetition) {
        return left;
    }
    return left == node_kind::frozen && right_is_one_bit ? node_kind::repetition : node_kind::mixed;
}

} // namespace

decoding_tree::decoding_tree(const code& polar_code)
    : d_size(polar_code.mother_length()), d_kinds(2 * d_size, node_kind::frozen) {
    const code_description& fields = polar_code.description();
    for (const int position : fields.info_positions) {
        d_kinds[d_size + position] = node_kind::free;
    }
    for (const int position : fields.extension_positions) {
        make_special(position).extensions.push_back(static_cast<int>(d_size) + d_extensions++);
    }
    add_parity_checks(fields.parity_checks);
    for (std::size_t node = d_size - 1; node > 0; --node) {
        const std::size_t right = 2 * node + 1;
        const bool one_bit =
            right < d_size ? d_kinds[right] == node_kind::repetition
                           : d_kinds[right] != node_kind::mixed || leaf(right).toggles.empty();
        d_kinds[node] = parent_kind(d_kinds[2 * node], d_kinds[right], one_bit);
    }
    find_known_zeros(fields);
}

special_leaf& decoding_tree::make_special(int position) {
    d_leaf_index.resize(d_size);
    if (d_kinds[d_size + position] != node_kind::mixed) {
        d_kinds[d_size + position] = node_kind::mixed;
        d_leaf_index[position] = static_cast<int>(d_leaves.size());
        d_leaves.emplace_back();
    }
    return d_leaves[d_leaf_index[position]];
}

/// A check holds an accumulator from its first source to its own position, and then passes it on.
void decoding_tree::add_parity_checks(const std::vector<parity_check>& checks) {
    std::multimap<int, parity_check> by_first_source;
    for (parity_check check : checks) {
        auto& sources = check.sources;
        const auto is_zero = [&](int p) { return d_kinds[d_size + p] == node_kind::frozen; };
        sources.erase(std::remove_if(sources.begin(), sources.end(), is_zero), sources.end());
        if (!sources.empty()) {
            make_special(check.position);
            by_first_source.emplace(sources.front(), check);
        }
    }
    std::map<int, int> free_after;
    for (const auto& [first_source, check] : by_first_source) {
        int accumulator = d_accumulators;
        if (!free_after.empty() && free_after.begin()->first < first_source) {
            accumulator = free_after.begin()->second;
            free_after.erase(free_after.begin());
        } else {
            ++d_accumulators;
        }
        free_after[check.position] = accumulator;
        for (const int source : check.sources) {
            make_special(source).toggles.push_back(accumulator);
        }
        // Adding the parity bit to its own accumulator clears it for the next check.
        make_special(check.position).parity = accumulator;
        make_special(check.position).toggles.push_back(accumulator);
    }
}

void decoding_tree::find_known_zeros(const code_description& fields) {
    std::vector<word> unknown = mask_of(fields.info_positions, d_size);
    for (const parity_check& check : fields.parity_checks) {
        const bool varies = d_kinds[d_size + check.position] != node_kind::frozen;
        xor_bit(unknown.data(), check.position, varies ? 1 : 0);
    }
    for_butterflies(unknown, d_size, [](word& low, word high) { low |= high; });
    for (std::size_t position = 0; position < d_size; ++position) {
        if (bit_at(unknown.data(), position) == 0) {
            d_known_zeros.push_back(static_cast<int>(position));
        }
    }
}

} // namespace gr::nupga
