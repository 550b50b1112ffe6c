#pragma once

#include <cstddef>

namespace gr::nupga {

/// Brings the next frames into the cache a little at a time, while the present ones are decoded.
/// SC is so quick that it would otherwise spend a quarter of its time waiting for memory.
class prefetcher {
public:
    prefetcher() = default;
    prefetcher(const float* llrs, std::size_t count) : d_next(llrs), d_end(llrs + count) {}

    void step() {
        if (d_end - d_next >= lines * line) {
#pragma GCC unroll 4
            for (std::ptrdiff_t i = 0; i < lines; ++i) {
                __builtin_prefetch(d_next + i * line, 0, 2);
            }
            d_next += lines * line;
        }
    }

private:
    static constexpr std::ptrdiff_t line = 16;
    static constexpr std::ptrdiff_t lines = 3;

    const float* d_next = nullptr;
    const float* d_end = nullptr;
};

} // namespace gr::nupga
