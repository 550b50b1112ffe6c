#pragma once

#include "decoder/decoder_plan.h"

namespace gr::nupga {

/// Turns a frame of LLRs of any scale into a kernel's integers. Min-sum does not depend on scale.
///
/// Most frames fit eight bits when scaled to a set energy. In the others, a few values or very
/// strong ones hold the energy, and the weak ones that decide the frame would be lost: frames from
/// QAM or fading channels, or with outliers or infinities. Those get sixteen bits.
class normalizer {
public:
    struct findings {
        /// False if erasures leave fewer values than the payload has bits. Such a frame, silence
        /// for one, may well pass its CRC as all zeros.
        bool heard;
        bool fits_eight_bits;
    };

    explicit normalizer(const decoder_plan& plan);

    /// Scales to a root mean square over the plan's unknowns. out is padded to a multiple of 64.
    findings to_eight_bits(const float* llrs, float rms, std::int8_t* out);

    /// Scales any frame, so that the weakest value it needs comes to level.
    void to_sixteen_bits(const float* llrs, float level, std::int16_t* out);

private:
    [[nodiscard]] float scale_for(float energy, float rms) const;
    /// The magnitude of the weakest value that decoding cannot do without.
    float least_needed(const float* values);

    const decoder_plan& d_plan;
    std::size_t d_payload;
    std::size_t d_message;
    std::vector<float> d_sums;
    std::vector<float> d_magnitudes;
};

} // namespace gr::nupga
