#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace gr::nupga {

/// For each choice among eight sixteen-bit lanes, the byte shuffle that closes them up.
struct survivor_table {
    alignas(16) std::array<std::array<std::int16_t, 8>, 256> shuffles{};
    std::array<std::uint8_t, 256> counts{};

    constexpr survivor_table() {
        for (std::size_t chosen = 0; chosen < counts.size(); ++chosen) {
            for (std::size_t lane = 0; lane < 8; ++lane) {
                if ((chosen >> lane & 1U) != 0) {
                    shuffles[chosen][counts[chosen]++] =
                        static_cast<std::int16_t>(lane * 0x202 + 0x100);
                }
            }
        }
    }
};

inline constexpr survivor_table survivors;

} // namespace gr::nupga
