#pragma once

#include "decoder/decoder_plan.h"
#include "decoder/prefetcher.h"

#include <memory>

namespace gr::nupga {

struct doubt_rule;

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

    /// Writes to bits.message the payload of a frame's most likely word that was not yet taken, and
    /// returns the CRC's verdict. There are list size of them.
    virtual bool take_message(std::size_t frame, frame_bits& bits) = 0;

    /// Whether a likelier word than the first may well have been missed. Only SC can tell.
    [[nodiscard]] virtual bool doubts(std::size_t /*frame*/) const { return false; }
};

/// A list decoder of true LLRs that also knows how likely its words are. A mass is a probability,
/// times a factor that is the same throughout a frame.
class rated_kernel : public kernel<std::int16_t> {
public:
    /// The mass to expect of all the codewords that are not in the list.
    [[nodiscard]] virtual float dropped(std::size_t frame) const = 0;
    /// The mass of the codeword that take_message() gives next, and of all that it has not given.
    [[nodiscard]] virtual float next_mass(std::size_t frame) const = 0;
    [[nodiscard]] virtual float untaken(std::size_t frame) const = 0;
};

std::unique_ptr<kernel<std::int8_t>> make_narrow_sc_kernel(const decoder_plan& plan,
                                                           doubt_rule rule);
std::unique_ptr<kernel<std::int16_t>> make_wide_sc_kernel(const decoder_plan& plan,
                                                          doubt_rule rule);

/// For lists of two or more.
std::unique_ptr<kernel<std::int16_t>> make_list_kernel(const decoder_plan& plan, int list_size);

std::unique_ptr<rated_kernel> make_rated_kernel(const decoder_plan& plan, int list_size);

} // namespace gr::nupga
