#pragma once

#include "decoder/decoder_plan.h"
#include "decoder/prefetcher.h"

#include <memory>

namespace gr::nupga {

/// A vectorized decoder of a few frames at once, on integers of one width.
///
/// Inside the kernels a negative LLR means 1, so that a sign bit is a decision.
template <class Value>
class kernel {
public:
    kernel() = default;
    kernel(const kernel&) = delete;
    kernel& operator=(const kernel&) = delete;
    virtual ~kernel() = default;

    /// The most frames in one call.
    [[nodiscard]] virtual std::size_t capacity() const = 0;

    /// Decodes frames whose values lie in rows, pitch apart and padded to a multiple of 64.
    virtual void decode(const Value* rows, std::size_t pitch, std::size_t frames,
                        prefetcher upcoming) = 0;

    /// Writes a frame's most likely codeword that was not yet taken. There are list size of them.
    virtual void take_codeword(std::size_t frame, word* codeword) = 0;
};

std::unique_ptr<kernel<std::int8_t>> make_narrow_sc_kernel(const decoder_plan& plan);
std::unique_ptr<kernel<std::int16_t>> make_wide_sc_kernel(const decoder_plan& plan);

/// For lists of two or more.
std::unique_ptr<kernel<std::int16_t>> make_list_kernel(const decoder_plan& plan, int list_size);

} // namespace gr::nupga
