#include "decoder/decoding_tree.h"

#include "bits/packed_bits.h"

namespace gr::nupga {

decoding_tree::decoding_tree(const code& polar_code)
    : d_size(polar_code.mother_length()), d_inputs(d_size), d_checks(polar_code),
      d_kinds(2 * d_size, node_kind::frozen) {
    const code_description& fields = polar_code.description();
    for (const int position : fields.info_positions) {
        d_kinds[d_size + position] = node_kind::free;
    }
    for (const int position : fields.extension_positions) {
        extend(position);
    }
    for (std::size_t node = d_size - 1; node > 0; --node) {
        d_kinds[node] = kind_from_children(node);
    }
    find_known_zeros();
    count_tests();
}

void decoding_tree::extend(int position) {
    d_extension_index.resize(d_size);
    if (d_kinds[d_size + position] != node_kind::mixed) {
        d_kinds[d_size + position] = node_kind::mixed;
        d_extension_index[position] = static_cast<int>(d_extensions.size());
        d_extensions.emplace_back();
    }
    d_extensions[d_extension_index[position]].push_back(static_cast<int>(d_inputs++));
}

node_kind decoding_tree::kind_from_children(std::size_t node) const {
    if (d_checks.has_link(node)) {
        return node_kind::linked;
    }
    const node_kind left = d_kinds[2 * node];
    const node_kind right = d_kinds[2 * node + 1];
    if (left == right && (left == node_kind::frozen || left == node_kind::free)) {
        return left;
    }
    const bool left_is_pair = 4 * node >= d_size && left == node_kind::repetition &&
                              d_kinds[4 * node + 1] == node_kind::free;
    if (right == node_kind::free && (left_is_pair || left == node_kind::even)) {
        return node_kind::even;
    }
    const bool right_is_one_bit = 2 * node >= d_size || right == node_kind::repetition;
    return left == node_kind::frozen && right_is_one_bit ? node_kind::repetition : node_kind::mixed;
}

void decoding_tree::find_known_zeros() {
    std::vector<word> unknown = d_checks.varying();
    for_butterflies(unknown, d_size, [](word& low, word high) { low |= high; });
    for (std::size_t position = 0; position < d_size; ++position) {
        if (bit_at(unknown.data(), position) == 0) {
            d_known_zeros.push_back(static_cast<int>(position));
        }
    }
}

void decoding_tree::count_tests() {
    d_tests.resize(2 * d_size);
    for (std::size_t leaf = d_size; leaf < 2 * d_size; ++leaf) {
        const bool extended = d_kinds[leaf] == node_kind::mixed;
        d_tests[leaf] = extended ? static_cast<int>(extensions(leaf).size())
                                 : static_cast<int>(d_kinds[leaf] == node_kind::frozen);
    }
    for (const int position : d_known_zeros) {
        d_tests[d_size + position] = 0;
    }
    for (std::size_t node = d_size - 1; node > 0; --node) {
        d_tests[node] = d_tests[2 * node] + d_tests[2 * node + 1];
    }
}

} // namespace gr::nupga
