#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nupga/api.h>

#include <cstdint>

namespace gr::nupga {

/// Counts the differences between the bits sent (input 0) and received (input 1), frame by frame.
///
/// The optional input 2 takes the decoder's verdicts. The message port "counts" gives a dictionary
/// of all the getters' values, up to ten times a second and at the end. All methods are safe while
/// running. The frames' size follows the tags of a code_block.
class NUPGA_API ber_sink_b : virtual public gr::block {
public:
    using sptr = std::shared_ptr<ber_sink_b>;

    /// The sink finishes with the frame that reaches max_errors wrong frames or max_frames frames;
    /// 0 means no limit. Packed inputs hold eight bits a byte. Throws std::invalid_argument.
    static sptr make(int frame_bits, std::int64_t max_errors = 0, std::int64_t max_frames = 0,
                     bool packed = false);

    [[nodiscard]] virtual std::int64_t frames() const = 0;
    [[nodiscard]] virtual std::int64_t frame_errors() const = 0;
    [[nodiscard]] virtual std::int64_t bit_errors() const = 0;
    /// Wrong frames whose verdict was good. Stays 0 without input 2.
    [[nodiscard]] virtual std::int64_t undetected_errors() const = 0;
    /// Both rates are 0 before the first frame.
    [[nodiscard]] virtual double ber() const = 0;
    [[nodiscard]] virtual double fer() const = 0;

    [[nodiscard]] virtual int frame_bits() const = 0;
    /// unless_tagged only checks the size if code_tags_reach() the sink. Throws
    /// std::invalid_argument, and then changes nothing.
    virtual void set_frame_bits(int frame_bits, bool unless_tagged = false) = 0;

    /// Sets all counts to zero.
    virtual void reset() = 0;
};

} // namespace gr::nupga
