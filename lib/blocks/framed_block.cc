#include "framed_block.h"

#include <gnuradio/buffer_reader.h>

#include <utility>

namespace gr::nupga {

framed_block::framed_block(layout frames, const code& polar_code, coder_maker make_coder)
    : d_layout(std::move(frames)), d_length_key(key_or_null(d_layout.options.length_tag)),
      d_input_size(input_signature()->sizeof_stream_item(0)),
      d_coders(d_layout.role, std::move(make_coder)),
      d_cutter(d_layout.options, d_layout.role != frame_role::encoder),
      d_current(d_coders.first(polar_code)), d_latest(d_current) {
    const int input_items = coder().input_items();
    const int output_items = coder().output_items();
    const int buffered_frames = frames_per_buffer(
        std::max({input_items, output_items, polar_code.length()}), d_layout.threads);
    set_fixed_rate(true);
    set_output_multiple(output_items);
    set_ratio(output_items, input_items);
    set_tag_propagation_policy(TPP_DONT);
    request_output_buffer(buffered_frames * output_items);
    if (d_layout.role == frame_role::decoder) {
        request_input_buffer(buffered_frames * input_items);
    }

    const pmt::pmt_t port = pmt::intern("code");
    message_port_register_in(port);
    set_msg_handler(port, [this](const pmt::pmt_t& message) {
        try {
            set_code(message, false);
        } catch (const std::exception& error) {
            log_refusal(error);
        }
    });
}

code framed_block::current_code() const {
    const std::lock_guard lock(d_mutex);
    return d_latest->polar_code;
}

void framed_block::set_code(const pmt::pmt_t& value, bool unless_tagged) {
    const entry next = d_coders.for_request(value);
    if (unless_tagged && d_layout.role != frame_role::encoder && code_tags_reach(*this)) {
        return;
    }
    const std::lock_guard lock(d_mutex);
    d_request = d_latest = next;
    d_has_request = true;
}

bool framed_block::start() {
    // A flowgraph that is started again counts from 0; one that is unlocked carries on.
    if (nitems_read(0) == 0 || nitems_read(0) != d_cutter.start() + held_items()) {
        d_seen = nitems_read(0);
        d_cutter = frame_cutter(d_layout.options, d_layout.role != frame_role::encoder, d_seen);
        d_held.clear();
    }
    if (nitems_written(0) == 0) {
        d_unsent.clear();
    }
    // The last tag may have been lost with the buffers.
    d_must_tag = d_current->tag != nullptr;
    set_ratio(coder().output_items(), coder().input_items());
    return batched::start();
}

int framed_block::fixed_rate_ninput_to_noutput(int input_items) {
    // A large buffer ahead of a code of very low rate would overflow the product.
    const int most_frames = std::numeric_limits<int>::max() / coder().output_items();
    return std::min(input_items / coder().input_items(), most_frames) * coder().output_items();
}

int framed_block::fixed_rate_noutput_to_ninput(int output_items) {
    const int frames = (output_items + coder().output_items() - 1) / coder().output_items();
    return frames * coder().input_items();
}

bool framed_block::frame_fits_input() const {
    return coder().input_items() <= detail()->input(0)->max_possible_items_available() / 2;
}

bool framed_block::waits_for_alignment() const {
    return d_has_request && d_layout.role == frame_role::decoder &&
           !d_layout.options.align_tag.empty();
}

void framed_block::forecast(int /*output_items*/, gr_vector_int& required) {
    const gr::buffer_reader_sptr input = detail()->input(0);
    gr::thread::scoped_lock lock(*input->mutex());
    const std::uint64_t end = input->nitems_read() + input->items_available();
    lock.unlock();
    read_tags(end);
    follow_changes();

    const int frame_items = coder().input_items();
    const frame_cutter::cut next = d_cutter.next(end, frame_items, 1, waits_for_alignment());
    if (!d_unsent.empty()) {
        required[0] = 0;
    } else if (next.skipped > 0 || (next.frames + next.rest == 0 && !frame_fits_input())) {
        required[0] = 1;
    } else {
        required[0] = std::max((next.rest > 0 ? next.rest : frame_items) - held_items(), 0);
    }
}

void framed_block::read_tags(std::uint64_t end) {
    if (end > d_seen) {
        get_tags_in_range(d_tags, 0, d_seen, end);
        for (gr::tag_t& tag : d_tags) {
            d_cutter.note(std::move(tag));
        }
        d_seen = end;
    }
}

void framed_block::follow_changes() {
    while (const pmt::pmt_t value = d_cutter.take_due_change(coder().input_items())) {
        try {
            adopt(d_coders.for_tag(value));
        } catch (const std::exception& error) {
            log_refusal(error);
        }
    }
    if (d_has_request && (!waits_for_alignment() || d_cutter.is_at_alignment())) {
        std::unique_lock lock(d_mutex);
        entry next = std::move(d_request);
        d_has_request = false;
        lock.unlock();
        adopt(std::move(next));
    }
}

void framed_block::adopt(entry next) {
    d_current = std::move(next);
    d_must_tag = true;
    // The scheduler ends a thread whose output multiple outgrows its buffer.
    set_output_multiple(1);
    set_fixed_rate(false);
    const std::lock_guard lock(d_mutex);
    d_latest = d_has_request ? d_request : d_current;
}

void framed_block::log_refusal(const std::exception& error) {
    if (d_last_refusal != error.what()) {
        d_last_refusal = error.what();
        d_logger->error("{:s}. The old code stays.", d_last_refusal);
    }
}

int framed_block::general_work(int output_items, gr_vector_int& input_items,
                               gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) {
    if (nobody_reads()) {
        return WORK_DONE;
    }
    call now{
        static_cast<const char*>(inputs[0]), nitems_read(0) + input_items[0], {}, output_items, 0};
    std::copy(outputs.begin(), outputs.end(), now.out.begin());
    try {
        read_tags(now.end);
        send_unsent(now);
        while (now.room > 0 && work_on(now)) {
        }
    } catch (const std::exception& error) {
        // The scheduler would end only this thread, and leave its neighbours waiting for ever.
        d_logger->error("{:s}; this block stops", error.what());
        return WORK_DONE;
    }
    return WORK_CALLED_PRODUCE;
}

/// Works up to the next place where the frames' code or alignment changes. Returns whether to go
/// on.
bool framed_block::work_on(call& now) {
    follow_changes();
    const int frame_items = coder().input_items();
    const int frames_with_room =
        std::max(now.room / coder().output_items(), now.frames_written == 0 ? 1 : 0);
    const int most_frames = std::min(frames_with_room, coder().most_frames() - now.frames_written);
    if (most_frames <= 0) {
        return false;
    }
    const frame_cutter::cut next = d_cutter.next(
        now.end, frame_items, d_held.empty() ? most_frames : 1, waits_for_alignment());
    const auto drop = [](const gr::tag_t& /*tag*/) {};
    if (next.skipped > 0) {
        now.in += next.skipped * d_input_size;
        consume_each(next.skipped);
        d_cutter.advance(next.skipped, drop);
    } else if (next.frames > 0) {
        convert(now, next.frames * frame_items, next.frames);
    } else if (next.rest == 0) {
        if (!frame_fits_input()) {
            hold(now, static_cast<int>(now.end - d_cutter.start()));
        }
        return false;
    } else if (d_layout.role == frame_role::encoder || 2 * next.rest >= frame_items) {
        convert(now, next.rest, 1);
    } else {
        // An inserted sample so adds no frame, and a lost sample loses none.
        hold(now, next.rest);
        d_held.erase(d_held.begin(), d_held.begin() + next.rest * d_input_size);
        d_cutter.advance(next.rest, drop);
    }
    return true;
}

/// Consumes input until this many items are held.
void framed_block::hold(call& now, int items) {
    const int more = std::max(items - held_items(), 0);
    d_held.insert(d_held.end(), now.in, now.in + more * d_input_size);
    now.in += more * d_input_size;
    consume_each(more);
}

void framed_block::convert(call& now, int items, int frames) {
    const bool reads_in_place = d_held.empty() && items == frames * coder().input_items();
    if (!reads_in_place) {
        hold(now, items);
        const auto frame_end = d_held.begin() + items * d_input_size;
        d_filled_frame.assign(d_held.begin(), frame_end);
        d_filled_frame.resize(coder().input_items() * d_input_size);
        d_held.erase(d_held.begin(), frame_end);
    }
    frame_coder::places out = now.out;
    const int output_items = frames * coder().output_items();
    if (output_items > now.room) {
        d_unsent.resize(std::size_t{1} * output_items * output_signature()->sizeof_stream_item(0));
        d_sent_bytes = 0;
        out[0] = d_unsent.data();
    }
    coder().convert(reads_in_place ? now.in : d_filled_frame.data(), out, frames, *d_logger);

    move_tags(items, frames);
    if (reads_in_place) {
        now.in += items * d_input_size;
        consume_each(items);
    }
    if (d_unsent.empty()) {
        commit(now, 0, output_items);
    }
    send_unsent(now);
    for (int port = 1; port < static_cast<int>(out.size()) && out[port] != nullptr; ++port) {
        commit(now, port, frames);
    }
    now.frames_written += frames;
}

// The verdicts get no tags: a buffer keeps its tags for a whole turn, which there is many frames.
void framed_block::move_tags(int items, int frames) {
    const std::uint64_t start = d_cutter.start();
    const std::uint64_t written = nitems_written(0);
    const int output_items = coder().output_items();
    if (std::exchange(d_must_tag, false)) {
        add_item_tag(0, written, code_key(),
                     with_offset(d_current->tag, written * d_layout.bits_per_output_item));
    }
    d_cutter.advance(items, [&](gr::tag_t& tag) {
        const std::uint64_t frame = (tag.offset - start) / coder().input_items();
        tag.offset =
            written + frame * output_items + (tag.key == burst_end_key() ? output_items - 1 : 0);
        add_item_tag(0, tag);
    });
    if (d_length_key) {
        const pmt::pmt_t length = pmt::from_long(output_items);
        for (int frame = 0; frame < frames; ++frame) {
            add_item_tag(0, written + frame * output_items, d_length_key, length);
        }
    }
}

void framed_block::send_unsent(call& now) {
    if (d_unsent.empty()) {
        return;
    }
    const std::size_t item_size = output_signature()->sizeof_stream_item(0);
    const std::size_t bytes = std::min(d_unsent.size() - d_sent_bytes, now.room * item_size);
    std::copy_n(d_unsent.begin() + d_sent_bytes, bytes, static_cast<char*>(now.out[0]));
    commit(now, 0, static_cast<int>(bytes / item_size));
    d_sent_bytes += bytes;
    if (d_sent_bytes == d_unsent.size()) {
        d_unsent.clear();
    }
}

void framed_block::commit(call& now, int port, int items) {
    const std::size_t item_size = output_signature()->sizeof_stream_item(port);
    now.out[port] = static_cast<char*>(now.out[port]) + items * item_size;
    now.room -= port == 0 ? items : 0;
    produce(port, items);
}

std::shared_ptr<code_block> make_framed_block(const std::string& name, frame_role role,
                                              int input_size, const std::vector<int>& output_sizes,
                                              const code& polar_code,
                                              const coder_maker& make_coder) {
    struct named_block : framed_block {
        named_block(const std::string& name, frame_role role, int input_size,
                    const std::vector<int>& output_sizes, const code& polar_code,
                    const coder_maker& make_coder)
            : gr::block(
                  name, io_signature::make(1, 1, input_size),
                  io_signature::makev(1, static_cast<int>(output_sizes.size()), output_sizes)),
              framed_block({role, {}}, polar_code, make_coder) {}
    };
    return std::make_shared<named_block>(name, role, input_size, output_sizes, polar_code,
                                         make_coder);
}

} // namespace gr::nupga
