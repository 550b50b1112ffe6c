#pragma once

#include "decoder/kernel.h"
#include "decoder/normalizer.h"
#include "simd/aligned_array.h"

#include <array>

namespace gr::nupga {

/// Frames to decode, and where their results go. ok may be null.
struct frame_batch {
    const float* llrs;
    std::uint8_t* bits;
    std::uint8_t* ok;
    std::size_t frames;
};

/// One thread's kernels and buffers.
class decoder_worker {
public:
    static constexpr std::size_t max_frames = 512;

    /// A frame goes through the list sizes in turn until its CRC passes.
    decoder_worker(const decoder_plan& plan, const std::vector<int>& list_sizes);

    /// Decodes up to max_frames frames of the batch, starting at first.
    void decode(const frame_batch& batch, std::size_t first, std::size_t count);

private:
    /// Kernels are made on first use: many decoders never see a batch,
    /// or never need their longest list.
    struct stage {
        int list_size;
        std::unique_ptr<kernel> sixteen_bits;
    };

    /// Frames of the batch, by their indices.
    struct queue {
        std::array<std::size_t, max_frames> frames;
        std::size_t size;

        void push(std::size_t frame) { frames[size++] = frame; }
    };

    kernel& kernel_for(stage& current, bool eight_bits, std::size_t frames);
    /// Empties a queue. Frames that fail go to d_failed; those that need more bits, to d_wide.
    void run(stage& current, bool eight_bits, const frame_batch& batch, queue& waiting);
    /// Writes the best candidate that passes the CRC, else the best, and returns the verdict.
    bool select(kernel& decoded, std::size_t frame, int candidates, std::uint8_t* bits);

    const decoder_plan& d_plan;
    std::size_t d_payload;
    std::vector<stage> d_stages;
    std::unique_ptr<kernel> d_sc_batch;
    std::unique_ptr<kernel> d_sc_single;
    normalizer d_normalizer;
    frame_bits d_packed;
    std::size_t d_pitch;
    std::size_t d_rows = 0;
    std::size_t d_wide_rows = 0;
    aligned_pointer<std::int8_t> d_narrow_values;
    aligned_pointer<std::int16_t> d_wide_values;
    queue d_pending{};
    queue d_wide{};
    queue d_failed{};
};

} // namespace gr::nupga
