#pragma once

#include "packet_end.h"

#include <gnuradio/nupga/frame_options.h>

#include <deque>
#include <limits>

namespace gr::nupga {

/// Reads a stream's tags, to say where its frames start and where their code changes.
class frame_cutter {
public:
    /// At most one field is not zero.
    struct cut {
        /// Items ahead of the first alignment tag.
        int skipped = 0;
        int frames = 0;
        /// The items of a frame that ends early.
        int rest = 0;
    };

    /// With reads_code_bits, a code's tag marks where its frames start. Else it is a wish, which is
    /// met when the next frame starts.
    frame_cutter(const frame_options& options, bool reads_code_bits, std::uint64_t start = 0);

    /// The offset of the next frame.
    [[nodiscard]] std::uint64_t start() const { return d_start; }
    [[nodiscard]] bool is_at_alignment() const;

    /// Takes each of the stream's tags once, in order.
    void note(gr::tag_t&& tag);

    /// Returns the value of a code's tag that holds from the next frame on, or null.
    pmt::pmt_t take_due_change(int frame_items);

    /// What to do next with the items up to the offset end.
    [[nodiscard]] cut next(std::uint64_t end, int frame_items, int most_frames,
                           bool stops_at_alignment) const;

    /// Moves the start on, and hands over the tags that it passes. Those of codes and of lengths
    /// are left out, since they no longer hold.
    template <class Take>
    void advance(int items, const Take& take) {
        d_start += items;
        for (; !d_tags.empty() && d_tags.front().offset < d_start; d_tags.pop_front()) {
            take(d_tags.front());
        }
        while (!d_alignments.empty() && d_alignments.front() < d_start) {
            d_alignments.pop_front();
        }
    }

private:
    static constexpr std::uint64_t never = std::numeric_limits<std::uint64_t>::max();

    struct change {
        std::uint64_t tagged;
        /// Where its sender put the tag.
        std::uint64_t sent;
        pmt::pmt_t value;
    };

    [[nodiscard]] std::uint64_t place_of(const change& next, int frame_items) const;

    pmt::pmt_t d_align_key;
    pmt::pmt_t d_length_key;
    bool d_reads_code_bits;
    std::uint64_t d_start;
    std::uint64_t d_first_alignment;
    std::uint64_t d_burst_end = 0;
    packet_end d_packet_end;
    std::deque<gr::tag_t> d_tags;
    std::deque<std::uint64_t> d_alignments;
    std::deque<change> d_changes;
};

const pmt::pmt_t& burst_end_key();

inline pmt::pmt_t key_or_null(const std::string& name) {
    return name.empty() ? pmt::pmt_t() : pmt::intern(name);
}

} // namespace gr::nupga
