#pragma once

#include <gnuradio/tags.h>

#include <cstdint>

namespace gr::nupga {

/// Follows the length tags of a stream, to know where the present packet ends.
///
/// Blocks that change the rate leave such tags stale. So a length is believed only if the packet
/// before it ended where its own tag said.
class packet_end {
public:
    /// Tags come in order.
    void note(const gr::tag_t& tag) {
        if ((d_end == 0 || tag.offset > d_start) && pmt::is_integer(tag.value) &&
            pmt::to_long(tag.value) > 0) {
            d_believed = d_end == 0 || d_end == tag.offset;
            d_start = tag.offset;
            d_end = d_start + pmt::to_long(tag.value);
        }
    }

    /// The offset after the packet's last item, or 0 if that is not known.
    [[nodiscard]] std::uint64_t offset() const { return d_believed ? d_end : 0; }

private:
    std::uint64_t d_start = 0;
    std::uint64_t d_end = 0;
    bool d_believed = false;
};

} // namespace gr::nupga
