#pragma once

#include <gnuradio/nupga/code_block.h>
#include <gnuradio/nupga/frame_options.h>

namespace gr::nupga {

/// Reads the code's payload bits and writes its length bits, frame by frame.
///
/// Tags move to the first item of their frame. A frame that an alignment tag cuts short is filled
/// with zeros.
class NUPGA_API encoder_bb : virtual public code_block {
public:
    using sptr = std::shared_ptr<encoder_bb>;

    /// packed_output packs the bits sent as well, MSB first. Throws std::invalid_argument.
    static sptr make(const code& polar_code, const frame_options& options = {},
                     bool packed_output = false);
};

} // namespace gr::nupga
