#include "frame_cutter.h"

#include "code_tags.h"

#include <algorithm>

namespace gr::nupga {

const pmt::pmt_t& burst_end_key() {
    static const pmt::pmt_t key = pmt::intern("tx_eob");
    return key;
}

frame_cutter::frame_cutter(const frame_options& options, bool reads_code_bits, std::uint64_t start)
    : d_align_key(key_or_null(options.align_tag)), d_length_key(key_or_null(options.length_tag)),
      d_reads_code_bits(reads_code_bits), d_start(start),
      d_first_alignment(d_align_key ? never : 0) {}

bool frame_cutter::is_at_alignment() const {
    return !d_alignments.empty() && d_alignments.front() == d_start;
}

void frame_cutter::note(gr::tag_t&& tag) {
    if (tag.key == d_align_key) {
        d_first_alignment = std::min(d_first_alignment, tag.offset);
        d_alignments.push_back(tag.offset);
    }
    if (tag.key == burst_end_key()) {
        d_burst_end = tag.offset + 1;
    }
    if (tag.key == code_key()) {
        d_changes.push_back({tag.offset, offset_in(tag.value).value_or(tag.offset), tag.value});
    } else if (tag.key == d_length_key) {
        d_packet_end.note(tag);
    } else {
        d_tags.push_back(std::move(tag));
    }
}

/// A tag that was moved on its way belongs where it was sent, if a frame starts there. But a tag
/// that is at a frame's start itself is believed, unless packing may have rounded it to there.
std::uint64_t frame_cutter::place_of(const change& next, int frame_items) const {
    constexpr std::int64_t most_rounding = 7;
    constexpr std::int64_t most_filter_delay = 1024;
    const auto starts_a_frame = [&](std::uint64_t offset) {
        return static_cast<std::int64_t>(offset - d_start) % frame_items == 0;
    };
    const std::uint64_t moved = std::max(next.sent, next.tagged) - std::min(next.sent, next.tagged);
    const std::uint64_t most_moved =
        starts_a_frame(next.tagged) ? most_rounding : most_filter_delay;
    const bool is_as_sent = d_reads_code_bits && moved <= most_moved && next.sent >= d_start &&
                            starts_a_frame(next.sent);
    return is_as_sent ? next.sent : next.tagged;
}

pmt::pmt_t frame_cutter::take_due_change(int frame_items) {
    if (d_changes.empty() || place_of(d_changes.front(), frame_items) > d_start) {
        return {};
    }
    pmt::pmt_t value = std::move(d_changes.front().value);
    d_changes.pop_front();
    return value;
}

frame_cutter::cut frame_cutter::next(std::uint64_t end, int frame_items, int most_frames,
                                     bool stops_at_alignment) const {
    if (d_start < d_first_alignment) {
        return {static_cast<int>(std::min(end, d_first_alignment) - d_start), 0, 0};
    }
    const auto frames_before = [&](std::uint64_t offset) {
        return (offset - d_start) / frame_items;
    };
    std::uint64_t frames = std::min<std::uint64_t>(frames_before(end), most_frames);
    std::uint64_t stop = never;
    if (!d_changes.empty()) {
        const std::uint64_t place = place_of(d_changes.front(), frame_items);
        frames = std::min(frames, frames_before(place + frame_items - 1));
        // Where there are alignment tags, they alone end a frame early.
        stop = d_reads_code_bits && !d_align_key ? place : never;
    }
    for (const std::uint64_t offset : d_alignments) {
        if (frames_before(offset) > frames ||
            (offset > d_start && (stops_at_alignment || (offset - d_start) % frame_items != 0))) {
            stop = offset;
            break;
        }
    }
    if (frames = std::min(frames, frames_before(stop)); frames > 0) {
        return {0, static_cast<int>(frames), 0};
    }
    // A packet's end counts only where the input pauses. If more follows, the frame goes on.
    if (d_align_key && (end == d_burst_end || end == d_packet_end.offset())) {
        stop = std::min(stop, end);
    }
    return {0, 0, stop <= end ? static_cast<int>(stop - d_start) : 0};
}

} // namespace gr::nupga
