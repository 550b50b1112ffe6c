#pragma once

#include "code_tags.h"

#include <array>
#include <functional>
#include <limits>

namespace gr::nupga {

/// What a framed_block does to the frames of one code.
class frame_coder {
public:
    /// Where each output is written. Those after the first get an item per frame, or are null.
    using places = std::array<void*, 3>;

    frame_coder(int input_items, int output_items)
        : d_input_items(input_items), d_output_items(output_items) {}
    virtual ~frame_coder() = default;

    [[nodiscard]] int input_items() const { return d_input_items; }
    [[nodiscard]] int output_items() const { return d_output_items; }

    /// Nothing leaves the block, and it cannot be stopped, until a batch is done.
    [[nodiscard]] virtual int most_frames() const { return std::numeric_limits<int>::max(); }

    virtual void convert(const void* in, const places& out, int frames, gr::logger& logger) = 0;

private:
    int d_input_items;
    int d_output_items;
};

/// Any thread may call it. Throws std::invalid_argument for a code that the block cannot take.
using coder_maker = std::function<std::unique_ptr<frame_coder>(const stream_code&)>;

enum class frame_role { encoder, rate_matcher, rate_recovery, decoder };

/// Returns a framed_block, for the blocks whose coders are written in Python.
NUPGA_API std::shared_ptr<code_block> make_framed_block(const std::string& name, frame_role role,
                                                        int input_size,
                                                        const std::vector<int>& output_sizes,
                                                        const code& polar_code,
                                                        const coder_maker& make_coder);

} // namespace gr::nupga
