#pragma once

#include "batched.h"
#include "coder_cache.h"
#include "frame_cutter.h"

#include <atomic>
#include <vector>

namespace gr::nupga {

/// Hands a stream's frames to the coder of their code, and moves tags along with them.
///
/// It takes whole frames and holds none back, so a flowgraph that is stopped and started again
/// begins at a frame's edge. But the buffers were sized for the first code. A later code's frame
/// that does not fit them is gathered, or handed out, in pieces.
class framed_block : virtual public code_block, public batched<gr::block> {
public:
    struct layout {
        frame_role role;
        frame_options options;
        int bits_per_output_item = 1;
        int threads = 1;
    };

    [[nodiscard]] code current_code() const override;
    void set_code(const pmt::pmt_t& value, bool unless_tagged) override;

    bool start() override;
    int fixed_rate_ninput_to_noutput(int input_items) override;
    int fixed_rate_noutput_to_ninput(int output_items) override;
    void forecast(int output_items, gr_vector_int& required) override;
    int general_work(int output_items, gr_vector_int& input_items,
                     gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override;

protected:
    framed_block(layout frames, const code& polar_code, coder_maker make_coder);

private:
    using entry = std::shared_ptr<const coder_cache::entry>;

    /// What is left of the buffers in one call of general_work().
    struct call {
        const char* in;
        /// The offset at which the input ends.
        std::uint64_t end;
        frame_coder::places out;
        int room;
        int frames_written;
    };

    [[nodiscard]] frame_coder& coder() const { return *d_current->coder; }
    [[nodiscard]] int held_items() const { return static_cast<int>(d_held.size() / d_input_size); }
    [[nodiscard]] bool frame_fits_input() const;
    [[nodiscard]] bool waits_for_alignment() const;

    void read_tags(std::uint64_t end);
    void follow_changes();
    void adopt(entry next);
    void log_refusal(const std::exception& error);

    bool work_on(call& now);
    void hold(call& now, int items);
    void convert(call& now, int items, int frames);
    void move_tags(int items, int frames);
    void send_unsent(call& now);
    void commit(call& now, int port, int items);

    layout d_layout;
    pmt::pmt_t d_length_key;
    std::size_t d_input_size;
    coder_cache d_coders;

    frame_cutter d_cutter;
    /// The tags before this offset were read.
    std::uint64_t d_seen = 0;
    entry d_current;
    bool d_must_tag = false;
    std::string d_last_refusal;
    std::vector<gr::tag_t> d_tags;
    /// Input that was consumed, and output that had no room.
    std::vector<char> d_held;
    std::vector<char> d_unsent;
    std::size_t d_sent_bytes = 0;
    std::vector<char> d_filled_frame;

    mutable std::mutex d_mutex;
    entry d_latest;
    entry d_request;
    std::atomic<bool> d_has_request = false;
};

} // namespace gr::nupga
