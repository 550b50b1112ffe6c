#pragma once

#include <gnuradio/nupga/code.h>

#include <algorithm>
#include <cstdint>
#include <random>
#include <vector>

namespace gr::nupga::testing {

/// Random choices that are the same with every standard library.
class dice {
public:
    explicit dice(std::uint32_t seed) : d_engine(seed) {}

    std::uint32_t word() { return static_cast<std::uint32_t>(d_engine()); }
    int below(std::size_t limit) { return static_cast<int>(word() % limit); }
    bool sometimes() { return below(3) == 0; }

    void shuffle(std::vector<int>& values) {
        for (std::size_t i = values.size(); i > 1; --i) {
            std::swap(values[i - 1], values[below(i)]);
        }
    }

private:
    std::mt19937 d_engine;
};

inline void add_frozen_values(dice& random, const std::vector<int>& frozen,
                              code_description& fields) {
    const bool dense = random.sometimes();
    for (const int position : frozen) {
        if (random.sometimes()) {
            fields.frozen_ones.push_back(position);
        } else if (dense && position < 512) {
            fields.parity_checks.push_back({position, {}});
            for (int source = random.below(3); source < position; source += 1 + random.below(3)) {
                fields.parity_checks.back().sources.push_back(source);
            }
        } else if (position > 0 && random.sometimes()) {
            const int source = random.below(position);
            fields.parity_checks.push_back({position, {source}});
            if (source > 0) {
                fields.parity_checks.back().sources.push_back(random.below(source));
            }
        }
    }
}

/// A valid description that may use any feature.
inline code_description random_description(dice& random, int most_levels) {
    code_description fields;
    const int levels = 1 + random.below(most_levels);
    const int size = fields.mother_length = 1 << levels;
    const int dropped = random.sometimes() ? random.below(size / 2) : 0;
    const int first = random.sometimes() ? dropped : 0;
    const int end = first + size - dropped;
    const int least_weight = random.below(levels + 1);
    std::vector<int> frozen;
    for (int position = first; position < size; ++position) {
        if (position >= end) {
            fields.shortened_positions.push_back(position);
            continue;
        }
        fields.sent_positions.push_back(position);
        const int merit = __builtin_popcount(position) + random.below(2);
        const bool informs = merit > least_weight || position == end - 1;
        (informs ? fields.info_positions : frozen).push_back(position);
    }
    const std::size_t message = fields.info_positions.size();
    if (const int width = random.below(std::min<std::size_t>(message, 33)); width > 0) {
        const std::uint64_t top = std::uint64_t{1} << width;
        fields.crc_polynomial = top | (random.word() % top) | 1U;
        fields.crc_mask = static_cast<std::uint32_t>(random.word() % top);
    }
    for (int extra = random.sometimes() ? random.below(size) : 0; extra > 0; --extra) {
        if (random.sometimes()) {
            fields.extension_positions.push_back(fields.info_positions[random.below(message)]);
        } else {
            fields.sent_positions.push_back(first + random.below(end - first));
        }
    }
    if (random.sometimes()) {
        random.shuffle(fields.sent_positions);
        for (std::size_t k = 0; k < message; ++k) {
            fields.interleaver.push_back(static_cast<int>(k));
        }
        random.shuffle(fields.interleaver);
    }
    fields.systematic = random.sometimes();
    if (!fields.systematic && random.sometimes()) {
        add_frozen_values(random, frozen, fields);
    }
    return fields;
}

} // namespace gr::nupga::testing
