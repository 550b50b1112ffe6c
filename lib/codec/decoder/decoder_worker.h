#pragma once

#include "decoder/frame_group.h"
#include "decoder/llr_scales.h"
#include "decoder/normalizer.h"

#include <array>
#include <optional>

namespace gr::nupga {

/// Frames to decode, and where their results go. ok may be null.
template <class Llr>
struct frame_batch {
    const Llr* llrs;
    std::uint8_t* bits;
    std::uint8_t* ok;
    std::size_t frames;
};

/// One thread's kernels and buffers.
class decoder_worker {
public:
    static constexpr std::size_t max_frames = 512;

    /// A frame goes through the list sizes in turn until its CRC passes beyond doubt.
    decoder_worker(const decoder_plan& plan, const std::vector<int>& list_sizes);

    /// Decodes up to max_frames frames of the batch, starting at first.
    template <class Llr>
    void decode(const frame_batch<Llr>& batch, std::size_t first, std::size_t count);

private:
    /// Kernels are made on first use: many decoders never need their longest list.
    struct stage {
        int list_size;
        llr_scale scale;
        /// Only SC has eight bits, for the frames that fit them.
        std::optional<frame_group<std::int8_t>> narrow;
        std::optional<frame_group<std::int16_t>> wide;
    };

    /// Frames of the batch, by their indices.
    struct queue {
        std::array<std::size_t, max_frames> frames;
        std::size_t size;

        void push(std::size_t frame) { frames[size++] = frame; }
    };

    enum class verdict : std::uint8_t { failed, doubtful, passed };

    [[nodiscard]] doubt_rule sc_doubt(float rms) const;
    frame_group<std::int16_t>& wide_group(stage& current);
    /// Decodes the pending frames. Those that fail or are in doubt go to d_failed.
    template <class Llr>
    void run(stage& current, const frame_batch<Llr>& batch);
    /// Decodes a group, while the frames from upcoming on are fetched.
    template <class Llr, class Value>
    void flush(frame_group<Value>& group, int list_size, const frame_batch<Llr>& batch,
               std::size_t upcoming);
    /// Writes the best candidate that passes the CRC, else the best, and returns the verdict.
    template <class Value>
    verdict select(kernel<Value>& decoded, std::size_t lane, int candidates, std::uint8_t* bits);

    const decoder_plan& d_plan;
    std::size_t d_length;
    std::size_t d_payload;
    float d_narrow_rms;
    /// Whether a pass of the CRC may be chance, and there is a longer list to ask.
    bool d_wary;
    /// The more words a CRC is shown, the likelier one passes by chance. It is trusted with so
    /// many.
    int d_trusted_ranks;
    std::vector<stage> d_stages;
    normalizer d_normalizer;
    frame_bits d_packed;
    queue d_pending{};
    queue d_failed{};
};

} // namespace gr::nupga
