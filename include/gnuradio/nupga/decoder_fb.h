#pragma once

#include <gnuradio/nupga/code_block.h>
#include <gnuradio/nupga/frame_options.h>

#include <optional>

namespace gr::nupga {

/// A decoder whose list size can change while it runs.
class NUPGA_API decoder_block : virtual public code_block {
public:
    [[nodiscard]] virtual int list_size() const = 0;
    /// Safe while running. Throws std::invalid_argument, and then changes nothing.
    virtual void set_list_size(int list_size) = 0;
};

/// Reads the code's length soft values (positive means 1) and writes its payload, frame by frame.
///
/// The optional second output is a byte per frame: 1 if it is good, 0 if it failed its CRC, held
/// only erasures or exceeded max_risk. The optional third is its risk, a float. That and max_risk
/// need true LLRs. Tags move to the first item of their frame on the first output. A frame that an
/// alignment tag cuts short is filled with erasures, or dropped if less than half of it came.
class NUPGA_API decoder_fb : virtual public decoder_block {
public:
    using sptr = std::shared_ptr<decoder_fb>;

    /// Throws std::invalid_argument.
    static sptr make(const code& polar_code, int list_size = 8, bool adaptive = false,
                     int threads = 1, const frame_options& options = {},
                     std::optional<double> max_risk = {});
};

/// The same for signed bytes, without risks.
class NUPGA_API decoder_bb : virtual public decoder_block {
public:
    using sptr = std::shared_ptr<decoder_bb>;
    static sptr make(const code& polar_code, int list_size = 8, bool adaptive = false,
                     int threads = 1, const frame_options& options = {});
};

/// A decoder_fb whose first output is the code's length LLRs: its input, as it is after decoding.
class NUPGA_API soft_decoder_ff : virtual public decoder_block {
public:
    using sptr = std::shared_ptr<soft_decoder_ff>;
    static sptr make(const code& polar_code, int list_size = 8, bool adaptive = false,
                     int threads = 1, const frame_options& options = {},
                     std::optional<double> max_risk = {});
};

} // namespace gr::nupga
