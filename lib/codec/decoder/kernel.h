#pragma once

#include "decoder/decoder_plan.h"
#include "decoder/prefetcher.h"

#include <bitset>
#include <memory>

namespace gr::nupga {

/// Each frame's values, in a row that is padded to a multiple of 64. Rows lie pitch values apart.
struct value_rows {
    static constexpr std::size_t most = 64;

    const std::int8_t* narrow;
    const std::int16_t* wide;
    std::size_t pitch;
    /// Which frames have their values in wide. The eight-bit kernels decode those to nonsense.
    std::bitset<most> is_wide;
};

/// A vectorized decoder of a few frames at once.
///
/// Inside the kernels a negative LLR means 1, so that a sign bit is a decision.
class kernel {
public:
    kernel() = default;
    kernel(const kernel&) = delete;
    kernel& operator=(const kernel&) = delete;
    virtual ~kernel() = default;

    /// The most frames in one call.
    [[nodiscard]] virtual std::size_t capacity() const = 0;
    /// The root mean square to which a frame's values should be scaled.
    [[nodiscard]] virtual float rms() const = 0;

    /// Decodes the first frames rows of the capacity.
    virtual void decode(const value_rows& values, std::size_t frames, prefetcher upcoming) = 0;

    /// Writes a frame's most likely codeword that was not yet taken. There are list size of them.
    virtual void take_codeword(std::size_t frame, word* codeword) = 0;
};

/// SC in eight bits, for codes without parity checks: frames in lanes, or else one frame across
/// the lanes. Both give the same bits.
std::unique_ptr<kernel> make_sc_kernel(const decoder_plan& plan, bool frames_in_lanes);

/// List decoding in sixteen bits, for any code and list size.
std::unique_ptr<kernel> make_list_kernel(const decoder_plan& plan, int list_size);

} // namespace gr::nupga
