#include "framed_block.h"

namespace gr::nupga {

namespace {

pmt::pmt_t key_or_null(const std::string& name) {
    return name.empty() ? pmt::pmt_t() : pmt::intern(name);
}

} // namespace

framed_block::framed_block(const shape& frame, const frame_options& options)
    : d_frame(frame), d_align_key(key_or_null(options.align_tag)),
      d_length_key(key_or_null(options.length_tag)) {
    set_fixed_rate(true);
    set_output_multiple(frame.output_items);
    set_ratio(frame.output_items, frame.input_items);
    set_tag_propagation_policy(TPP_DONT);
    request_output_buffer(frame.buffered_frames * frame.output_items);
}

bool framed_block::start() {
    // A flowgraph that is started again counts from 0; one that is unlocked carries on.
    if (nitems_read(0) == 0) {
        d_aligned = false;
        d_packet_end = {};
        d_examined = 0;
    }
    return batched::start();
}

int framed_block::fixed_rate_ninput_to_noutput(int input_items) {
    // A large buffer ahead of a code of very low rate would overflow the product.
    const int most_frames = std::numeric_limits<int>::max() / d_frame.output_items;
    return std::min(input_items / d_frame.input_items, most_frames) * d_frame.output_items;
}

int framed_block::fixed_rate_noutput_to_ninput(int output_items) {
    return (output_items + d_frame.output_items - 1) / d_frame.output_items * d_frame.input_items;
}

void framed_block::forecast(int /*output_items*/, gr_vector_int& required) {
    required[0] = d_align_key ? items_to_wait_for() : d_frame.input_items;
}

/// A whole frame, unless a tag announces that it will be cut short.
int framed_block::items_to_wait_for() {
    const std::uint64_t start = nitems_read(0);
    std::uint64_t stop = start + d_frame.input_items;
    const auto consider = [&](std::uint64_t offset) {
        stop = offset > std::max(start, d_examined) ? std::min(stop, offset) : stop;
    };
    get_tags_in_window(d_tags, 0, 0, d_frame.input_items);
    for (const gr::tag_t& tag : d_tags) {
        if (tag.key == d_length_key && tag.offset == start) {
            d_packet_end.note(tag);
        }
        if (tag.key == d_burst_end_key || (tag.key == d_align_key && tag.offset > start)) {
            consider(tag.offset + 1);
        }
    }
    consider(d_packet_end.offset());
    return static_cast<int>(stop - start);
}

int framed_block::general_work(int output_items, gr_vector_int& input_items,
                               gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) {
    if (nobody_reads()) {
        return WORK_DONE;
    }
    const int most_frames = std::min(output_items / d_frame.output_items, d_batch_limit.load());
    cut input{std::min(input_items[0] / d_frame.input_items, most_frames), 0};
    if (d_align_key) {
        if (const int skipped = items_before_first_tag(input_items[0])) {
            consume_each(skipped);
            return 0;
        }
        input = cut_short_frame(input_items[0], most_frames);
    }
    try {
        convert_and_send(static_cast<const char*>(inputs[0]), input, outputs);
    } catch (const std::exception& error) {
        // The scheduler would end only this thread, and leave its neighbours waiting for ever.
        d_logger->error("{:s}; this block stops", error.what());
        return WORK_DONE;
    }
    return WORK_CALLED_PRODUCE;
}

int framed_block::items_before_first_tag(int available) {
    if (d_aligned) {
        return 0;
    }
    get_tags_in_window(d_tags, 0, 0, available, d_align_key);
    d_aligned = !d_tags.empty();
    return d_aligned ? static_cast<int>(d_tags.front().offset - nitems_read(0)) : available;
}

framed_block::cut framed_block::cut_short_frame(int items, int most_frames) {
    const int frames = std::min(items / d_frame.input_items, most_frames);
    const int window = frames < most_frames ? items : frames * d_frame.input_items;
    get_tags_in_window(d_tags, 0, 0, window, d_align_key);
    for (const gr::tag_t& tag : d_tags) {
        const int position = static_cast<int>(tag.offset - nitems_read(0));
        if (position % d_frame.input_items != 0) {
            return {position / d_frame.input_items, position % d_frame.input_items};
        }
    }
    if (frames == 0 && packet_ends_after(items)) {
        return {0, items};
    }
    if (frames == 0) {
        d_examined = nitems_read(0) + items;
    }
    return {frames, 0};
}

/// Asked only where the input pauses. If more follows without a tag, the frame goes on.
bool framed_block::packet_ends_after(int items) {
    get_tags_in_window(d_tags, 0, items - 1, items, d_burst_end_key);
    return !d_tags.empty() || d_packet_end.offset() == nitems_read(0) + items;
}

void framed_block::convert_and_send(const char* in, cut input, gr_vector_void_star& outputs) {
    convert(in, places_of(outputs, 0), input.frames);

    int frames = input.frames;
    int items = frames * d_frame.input_items;
    const int consumed = items + input.rest;
    if (input.rest >= d_frame.fewest_input_items) {
        const std::size_t item_size = input_signature()->sizeof_stream_item(0);
        d_filled_frame.assign(in + items * item_size, in + consumed * item_size);
        d_filled_frame.resize(d_frame.input_items * item_size);
        convert(d_filled_frame.data(), places_of(outputs, frames), 1);
        items = consumed;
        ++frames;
    }

    move_tags(items, frames);
    consume_each(consumed);
    produce(0, frames * d_frame.output_items);
    for (int port = 1; port < static_cast<int>(outputs.size()); ++port) {
        produce(port, frames);
    }
}

framed_block::places framed_block::places_of(const gr_vector_void_star& outputs, int frame) const {
    places result{};
    for (int port = 0; port < static_cast<int>(outputs.size()); ++port) {
        const std::size_t items = port == 0 ? frame * d_frame.output_items : frame;
        result[port] = static_cast<char*>(outputs[port]) +
                       items * output_signature()->sizeof_stream_item(port);
    }
    return result;
}

// The verdicts get no tags: a buffer keeps its tags for a whole turn, which there is many frames.
void framed_block::move_tags(int items, int frames) {
    get_tags_in_window(d_tags, 0, 0, items);
    for (gr::tag_t& tag : d_tags) {
        if (tag.key == d_length_key) {
            // It is not passed on, since it no longer holds.
            d_packet_end.note(tag);
        } else {
            const std::uint64_t frame = (tag.offset - nitems_read(0)) / d_frame.input_items;
            tag.offset = nitems_written(0) + frame * d_frame.output_items +
                         (tag.key == d_burst_end_key ? d_frame.output_items - 1 : 0);
            add_item_tag(0, tag);
        }
    }
    if (d_length_key) {
        const pmt::pmt_t length = pmt::from_long(d_frame.output_items);
        for (int frame = 0; frame < frames; ++frame) {
            add_item_tag(0, nitems_written(0) + frame * d_frame.output_items, d_length_key, length);
        }
    }
}

} // namespace gr::nupga
