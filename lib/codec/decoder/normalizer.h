#pragma once

#include "decoder/decoder_plan.h"
#include "decoder/quantize.h"

namespace gr::nupga {

/// Turns a frame of LLRs of any scale into a kernel's integers, in rows padded to a multiple of 64.
///
/// Most frames can be scaled to a set energy. In the others, a few values or very strong ones hold
/// the energy, and the weak ones that decide the frame would be lost: frames from QAM or fading
/// channels, or with outliers or known bits. Those are scaled by the rank of their magnitudes.
class normalizer {
public:
    explicit normalizer(const decoder_plan& plan);

    /// Takes a frame, and scales it to a root mean square over the plan's unknowns. Returns false
    /// if that blurs too many values. Then the frame needs scale_by_rank.
    template <class Llr, class Value>
    bool scale_by_energy(const Llr* llrs, float rms, Value* out);

    /// Scales the last frame so that the weakest value it needs comes to level.
    void scale_by_rank(float level, std::int16_t* out);

    /// Takes a frame of true LLRs, and writes them in the steps of a rated kernel.
    void keep_scale(const float* llrs, std::int16_t* out);

    /// False if erasures left the last frame fewer values than the payload has bits. Such a frame,
    /// silence for one, may well pass its CRC as all zeros.
    [[nodiscard]] bool heard() const { return d_heard >= d_payload; }

private:
    /// The weakest value that decoding cannot do without, and how many known bits there are.
    struct ranking {
        float needed;
        std::size_t certain;
    };

    template <class Llr, class Value>
    bool scale_values(const Llr* values, float rms, Value* out);
    [[nodiscard]] float scale_for(float energy, float rms) const;
    template <class Value>
    void undo_frozen_ones(Value* out) const;

    void look_closer(const float* values);
    void look_closer(const std::int8_t* values);
    [[nodiscard]] std::size_t count_from(int octave) const;
    [[nodiscard]] ranking rank_values() const;
    [[nodiscard]] std::size_t count_above_gap(int octave) const;
    /// Whether the magnitudes in a range are all but equal.
    [[nodiscard]] bool are_alike(float from, float to) const;

    const decoder_plan& d_plan;
    const frame_passes& d_passes;
    std::size_t d_count;
    std::size_t d_payload;
    std::size_t d_message;
    std::vector<float> d_floats;
    std::vector<std::int8_t> d_octaves;
    /// The last frame's values, if it needed a closer look.
    const float* d_values = nullptr;
    /// How many of them are not erased. Without a closer look, a lower bound.
    std::size_t d_heard = 0;
};

} // namespace gr::nupga
