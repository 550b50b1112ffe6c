#pragma once

#include <cstddef>
#include <vector>

namespace gr::nupga {

/// A stretch of a list of positions in which each is one more than the last.
struct run {
    std::size_t index;
    std::size_t position;
    std::size_t count;
};

/// The runs of a list of positions, or none if they are too short to be worth copying as blocks.
inline std::vector<run> long_runs(const std::vector<int>& positions) {
    constexpr std::size_t shortest_mean = 12;
    std::vector<run> runs;
    for (std::size_t i = 0; i < positions.size(); ++i) {
        if (i > 0 && positions[i] == positions[i - 1] + 1) {
            ++runs.back().count;
        } else {
            runs.push_back({i, static_cast<std::size_t>(positions[i]), 1});
        }
    }
    return runs.size() * shortest_mean <= positions.size() ? runs : std::vector<run>();
}

} // namespace gr::nupga
