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

/// A list decoder of true LLRs that also knows how likely its words are. A mass is a probability,
/// times a factor that is the same throughout a frame.
class rated_kernel : public kernel<std::int16_t> {
public:
    /// The mass to expect of all the codewords that are not in the list.
    [[nodiscard]] virtual float dropped(std::size_t frame) const = 0;
    /// The mass of the codeword that take_codeword() gives next, and of all that it has not given.
    [[nodiscard]] virtual float next_mass(std::size_t frame) const = 0;
    [[nodiscard]] virtual float untaken(std::size_t frame) const = 0;
};

std::unique_ptr<kernel<std::int8_t>> make_narrow_sc_kernel(const decoder_plan& plan);
std::unique_ptr<kernel<std::int16_t>> make_wide_sc_kernel(const decoder_plan& plan);

/// For lists of two or more.
std::unique_ptr<kernel<std::int16_t>> make_list_kernel(const decoder_plan& plan, int list_size);

std::unique_ptr<rated_kernel> make_rated_kernel(const decoder_plan& plan, int list_size);

} // namespace gr::nupga
