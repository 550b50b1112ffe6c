#pragma once

#include "decoder/kernel.h"
#include "simd/aligned_array.h"

#include <array>
#include <utility>

namespace gr::nupga {

/// The frames that wait for a kernel until they fill its lanes.
template <class Value, class Kernel = kernel<Value>>
class frame_group {
public:
    struct member {
        std::size_t frame;
        bool heard;
    };

    frame_group(std::unique_ptr<Kernel> decoder, std::size_t values)
        : d_kernel(std::move(decoder)), d_capacity(d_kernel->capacity()),
          // An odd number of cache lines keeps the rows out of each other's cache sets.
          d_pitch(round_up(values, 128) + 64 / sizeof(Value)),
          d_rows(aligned_array<Value>(d_pitch)) {}

    /// Where the next frame's values go. Many decoders never see a batch, so there is only one row
    /// until a second is needed.
    Value* next_row() {
        if (d_size == d_row_count) {
            auto rows = aligned_array<Value>(d_capacity * d_pitch);
            std::copy_n(d_rows.get(), d_size * d_pitch, rows.get());
            d_rows = std::move(rows);
            d_row_count = d_capacity;
        }
        return d_rows.get() + d_size * d_pitch;
    }

    /// Accepts the frame in next_row().
    void add(member joining) { d_members[d_size++] = joining; }

    [[nodiscard]] std::size_t size() const { return d_size; }
    [[nodiscard]] bool full() const { return d_size == d_capacity; }

    /// Decodes the frames, calls finish(kernel, lane, member) for each, and is empty again.
    template <class Finish>
    void decode(prefetcher upcoming, const Finish& finish) {
        const std::size_t frames = std::exchange(d_size, 0);
        d_kernel->decode(d_rows.get(), d_pitch, frames, upcoming);
        for (std::size_t lane = 0; lane < frames; ++lane) {
            finish(*d_kernel, lane, d_members[lane]);
        }
    }

private:
    std::unique_ptr<Kernel> d_kernel;
    std::size_t d_capacity;
    std::size_t d_pitch;
    aligned_pointer<Value> d_rows;
    std::size_t d_row_count = 1;
    std::array<member, 64> d_members{};
    std::size_t d_size = 0;
};

} // namespace gr::nupga
