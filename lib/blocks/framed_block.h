#pragma once

#include "batched.h"
#include "packet_end.h"

#include <gnuradio/nupga/frame_options.h>

#include <array>
#include <atomic>
#include <vector>

namespace gr::nupga {

/// Cuts a stream into frames, aligns them on a tag, and moves tags along with them.
///
/// It takes whole frames only and holds none back, so a flowgraph that is stopped and started again
/// begins at a frame's edge.
class framed_block : public batched<gr::block> {
public:
    struct shape {
        int input_items;
        int output_items;
        /// A frame cut shorter than this is dropped; a longer one is filled with zeros.
        int fewest_input_items;
        /// The size of the output buffer.
        int buffered_frames;
    };

    bool start() override;
    int fixed_rate_ninput_to_noutput(int input_items) override;
    int fixed_rate_noutput_to_ninput(int output_items) override;
    void forecast(int output_items, gr_vector_int& required) override;
    int general_work(int output_items, gr_vector_int& input_items,
                     gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override;

protected:
    framed_block(const shape& frame, const frame_options& options);

    /// The most frames for one call of convert(). Safe while running.
    void limit_batch(int frames) { d_batch_limit = frames; }

    /// Where each output is written. Those after the first get an item per frame, or are null.
    using places = std::array<void*, 3>;

    virtual void convert(const void* in, const places& out, int frames) = 0;

private:
    /// Whole frames from the start of the input, and then perhaps the start of one more.
    struct cut {
        int frames;
        int rest;
    };

    [[nodiscard]] int items_to_wait_for();
    [[nodiscard]] bool packet_ends_after(int items);
    [[nodiscard]] cut cut_short_frame(int items, int most_frames);
    [[nodiscard]] int items_before_first_tag(int available);
    void convert_and_send(const char* in, cut input, gr_vector_void_star& outputs);
    [[nodiscard]] places places_of(const gr_vector_void_star& outputs, int frame) const;
    void move_tags(int items, int frames);

    shape d_frame;
    pmt::pmt_t d_align_key;
    pmt::pmt_t d_length_key;
    std::atomic<int> d_batch_limit = std::numeric_limits<int>::max();
    pmt::pmt_t d_burst_end_key = pmt::intern("tx_eob");
    bool d_aligned = false;
    packet_end d_packet_end;
    /// Up to this offset the input was looked at, and did not end a frame.
    std::uint64_t d_examined = 0;
    std::vector<gr::tag_t> d_tags;
    std::vector<char> d_filled_frame;
};

} // namespace gr::nupga
