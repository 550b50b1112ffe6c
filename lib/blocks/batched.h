#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>

#include <algorithm>

namespace gr::nupga {

/// With smaller buffers, switching threads takes longer than the work; larger ones miss the cache.
constexpr int buffered_samples = 1 << 18;

/// The number of frames that a buffer should hold. The scheduler fills half a buffer at a time, and
/// the codec is fastest on 32 frames or more for each thread.
inline int frames_per_buffer(int frame_items, int threads = 1) {
    constexpr int max_items = 1 << 22;
    const int wanted = std::max(128 * threads, buffered_samples / frame_items);
    return std::clamp(max_items / frame_items, 2, wanted);
}

/// Gives a block larger buffers than the scheduler's, without ever making it wait for them to fill.
template <class Block>
class batched : virtual public Block {
public:
    bool check_topology(int /*inputs*/, int outputs) override {
        // The scheduler calls this before it allocates, and sizes the buffers upstream by this
        // block's relative rate: a block has no other say in them.
        if (d_input_buffer > 0) {
            this->set_relative_rate(2 * static_cast<uint64_t>(this->output_multiple()),
                                    static_cast<uint64_t>(d_input_buffer));
        }
        if (outputs > 0) {
            mend_output_limit();
        }
        // The scheduler wants as much room on every output as on the first, however few items go
        // there. So the first alone sets the batches, and limits the delay.
        for (int port = 1; port < outputs; ++port) {
            this->set_max_output_buffer(port, -1);
            this->set_min_output_buffer(port, this->min_output_buffer(0));
        }
        return true;
    }

    bool start() override {
        this->set_relative_rate(d_output_items, d_input_items);
        return true;
    }

protected:
    void set_ratio(int output_items, int input_items) {
        d_output_items = output_items;
        d_input_items = input_items;
        this->set_relative_rate(d_output_items, d_input_items);
    }

    void request_input_buffer(int items) { d_input_buffer = items; }
    void request_output_buffer(int items) { this->set_min_output_buffer(0, items); }

    /// The scheduler ends a block whose readers are gone only once its buffer is full, and filling
    /// a large one behind a throttle or a long list takes seconds.
    [[nodiscard]] bool nobody_reads() const {
        const gr::block_detail_sptr detail = this->detail();
        for (int port = 0; port < detail->noutputs(); ++port) {
            const gr::buffer_sptr output = detail->output(port);
            const gr::thread::scoped_lock lock(*output->mutex());
            if (!output->done() || output->nreaders() > 1) {
                return false;
            }
        }
        return true;
    }

private:
    void mend_output_limit() {
        const long limit = this->max_output_buffer(0);
        if (limit >= this->min_output_buffer(0)) {
            // An earlier run leaves its buffer size behind as a limit, which cancels the minimum.
            this->set_max_output_buffer(0, -1);
        } else if (limit > 0) {
            // The scheduler ends a thread whose buffer does not hold two frames.
            this->set_max_output_buffer(0, std::max(limit, 2L * this->output_multiple()));
        }
    }

    int d_input_buffer = 0;
    uint64_t d_output_items = 1;
    uint64_t d_input_items = 1;
};

} // namespace gr::nupga
