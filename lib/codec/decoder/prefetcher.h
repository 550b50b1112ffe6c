#pragma once

#include <cstddef>

namespace gr::nupga {

/// Brings the next frames into the cache a little at a time, while the present ones are decoded.
/// SC is so quick that it would otherwise spend a quarter of its time waiting for memory.
class prefetcher {
public:
    prefetcher() = default;
    prefetcher(const void* llrs, std::size_t bytes)
        : d_next(static_cast<const char*>(llrs)), d_end(d_next + bytes) {}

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
    static constexpr std::ptrdiff_t line = 64;
    static constexpr std::ptrdiff_t lines = 3;

    const char* d_next = nullptr;
    const char* d_end = nullptr;
};

} // namespace gr::nupga
