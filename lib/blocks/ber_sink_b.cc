#include "batched.h"
#include "code_tags.h"
#include "packing.h"

#include <gnuradio/buffer_reader.h>
#include <gnuradio/nupga/ber_sink_b.h>

#include <array>
#include <atomic>
#include <bitset>
#include <chrono>
#include <cstring>
#include <map>
#include <mutex>

namespace gr::nupga {

namespace {

constexpr int max_frame_bits = 1 << 24;
constexpr std::chrono::milliseconds report_interval{100};
constexpr int verdict_port = 2;

/// The number of bits that differ, among those that the mask picks from each word.
int count_differences(const std::uint8_t* a, const std::uint8_t* b, int size, std::uint64_t mask) {
    if (std::memcmp(a, b, size) == 0) {
        return 0;
    }
    const auto differences_in = [=](int start, int bytes) {
        std::uint64_t word_a = 0;
        std::uint64_t word_b = 0;
        std::memcpy(&word_a, a + start, bytes);
        std::memcpy(&word_b, b + start, bytes);
        return static_cast<int>(std::bitset<64>((word_a ^ word_b) & mask).count());
    };
    int count = differences_in(size - size % 8, size % 8);
    for (int start = 0; start + 8 <= size; start += 8) {
        count += differences_in(start, 8);
    }
    return count;
}

std::int64_t checked_limit(const char* name, std::int64_t limit) {
    if (limit < 0) {
        refuse(name, " is ", limit, ": use a positive count, or 0 for no limit");
    }
    return limit == 0 ? std::numeric_limits<std::int64_t>::max() : limit;
}

/// The stream items of a frame.
int frame_items_of(int frame_bits, bool packed) {
    if (frame_bits < 1 || frame_bits > max_frame_bits) {
        refuse("frame_bits is ", frame_bits, ": use the code's payload, from 1 to ",
               max_frame_bits);
    }
    return item_count(frame_bits, packed, "frame_bits", "packed");
}

struct error_counts {
    std::int64_t frames = 0;
    std::int64_t frame_errors = 0;
    std::int64_t bit_errors = 0;
    std::int64_t undetected_errors = 0;
    std::int64_t bits = 0;

    [[nodiscard]] double ber() const { return ratio(bit_errors, bits); }
    [[nodiscard]] double fer() const { return ratio(frame_errors, frames); }

    static double ratio(std::int64_t part, std::int64_t whole) {
        return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
    }
};

class ber_sink_b_impl : public ber_sink_b, public batched<gr::block> {
public:
    ber_sink_b_impl(int frame_bits, std::int64_t max_errors, std::int64_t max_frames, bool packed)
        : gr::block("nupga_ber_sink", io_signature::make(2, 3, 1), io_signature::make(0, 0, 0)),
          d_packed(packed), d_frame_items(frame_items_of(frame_bits, packed)),
          d_wanted_items(d_frame_items),
          d_mask(packed ? ~std::uint64_t{0} : lowest_bit_of_each_byte),
          d_max_errors(checked_limit("max_errors", max_errors)),
          d_max_frames(checked_limit("max_frames", max_frames)) {
        message_port_register_out(d_port);
        // The bits sent wait in their buffer while the whole link works on them.
        request_input_buffer(4 * frames_per_buffer(d_frame_items) * d_frame_items);
        // With an item always left over, the scheduler calls forecast() even on an input that is
        // idle or has ended, which is the only chance to send the last counts.
        set_history(2);
    }

    std::int64_t frames() const override { return counts().frames; }
    std::int64_t frame_errors() const override { return counts().frame_errors; }
    std::int64_t bit_errors() const override { return counts().bit_errors; }
    std::int64_t undetected_errors() const override { return counts().undetected_errors; }
    double ber() const override { return counts().ber(); }
    double fer() const override { return counts().fer(); }

    int frame_bits() const override { return bits_of(d_wanted_items); }

    void set_frame_bits(int frame_bits, bool unless_tagged) override {
        const int items = frame_items_of(frame_bits, d_packed);
        if (items > d_most_items) {
            refuse("frame_bits is ", frame_bits,
                   ", which the buffers were not made for: use at most ", bits_of(d_most_items),
                   ", or make the sink with that size");
        }
        if (!unless_tagged || !code_tags_reach(*this)) {
            d_wanted_items = items;
        }
    }

    bool start() override {
        if (nitems_read(0) == 0) {
            d_changes.clear();
            d_seen = {};
        }
        return batched::start();
    }

    void reset() override {
        const std::lock_guard lock(d_mutex);
        d_counts = {};
    }

    void forecast(int /*output_items*/, gr_vector_int& required) override {
        read_tags();
        follow_changes();
        // Until both inputs have begun a frame, a tag may yet make it smaller.
        const bool size_is_known = d_seen[0] > nitems_read(0) && d_seen[1] > nitems_read(1);
        bool ended = false;
        for (int port = 0; port < static_cast<int>(required.size()); ++port) {
            required[port] = 1 + (size_is_known ? items_per_frame(port) : 1);
            const gr::buffer_reader_sptr input = detail()->input(port);
            const gr::thread::scoped_lock lock(*input->mutex());
            ended = ended || (input->done() && input->items_available() < required[port]);
        }
        if (ended || std::chrono::steady_clock::now() >= d_next_report) {
            report();
        }
    }

    int general_work(int /*output_items*/, gr_vector_int& input_items,
                     gr_vector_const_void_star& inputs, gr_vector_void_star& /*outputs*/) override {
        const int ports = static_cast<int>(inputs.size());
        // The first item of each input is its history.
        std::array<int, 3> used{1, 1, 1};
        for (int total = 0;; follow_changes()) {
            int frames = frames_before_change();
            std::array<const std::uint8_t*, 3> streams{};
            for (int port = 0; port < ports; ++port) {
                frames = std::min(frames, (input_items[port] - used[port]) / items_per_frame(port));
                streams[port] = static_cast<const std::uint8_t*>(inputs[port]) + used[port];
            }
            if (frames == 0) {
                return total;
            }
            if (!count_until_limit(streams[0], streams[1], streams[verdict_port], frames)) {
                report();
                return WORK_DONE;
            }
            for (int port = 0; port < ports; ++port) {
                used[port] += frames * items_per_frame(port);
                consume(port, frames * items_per_frame(port));
            }
            total += frames;
        }
    }

private:
    int items_per_frame(int port) const { return port == verdict_port ? 1 : d_frame_items; }
    int bits_of(int items) const { return d_packed ? 8 * items : items; }

    /// Either input may be the decoder's.
    void read_tags() {
        for (int port = 0; port < 2; ++port) {
            const gr::buffer_reader_sptr input = detail()->input(port);
            gr::thread::scoped_lock lock(*input->mutex());
            const std::uint64_t start = std::max(d_seen[port], input->nitems_read());
            d_seen[port] = input->nitems_read() + input->items_available() - 1;
            lock.unlock();
            d_tags.clear();
            if (d_seen[port] > start) {
                get_tags_in_range(d_tags, port, start, d_seen[port], code_key());
            }
            for (const gr::tag_t& tag : d_tags) {
                const auto sizes = sizes_in(tag.value);
                // Packed blocks refuse a code that is not whole bytes.
                if (sizes && (!d_packed || sizes->payload % 8 == 0)) {
                    d_changes[tag.offset - nitems_read(port) + nitems_read(0)] =
                        sizes->payload / bits_of(1);
                }
            }
        }
    }

    void follow_changes() {
        while (!d_changes.empty() && d_changes.begin()->first <= nitems_read(0)) {
            d_wanted_items = d_changes.begin()->second;
            d_changes.erase(d_changes.begin());
        }
        d_frame_items = d_wanted_items;
    }

    int frames_before_change() {
        if (d_changes.empty()) {
            return std::numeric_limits<int>::max();
        }
        return static_cast<int>((d_changes.begin()->first - nitems_read(0) - 1) / d_frame_items +
                                1);
    }

    error_counts counts() const {
        const std::lock_guard lock(d_mutex);
        return d_counts;
    }

    /// Returns false once a limit is reached.
    bool count_until_limit(const std::uint8_t* sent, const std::uint8_t* received,
                           const std::uint8_t* verdicts, int frames) {
        const std::lock_guard lock(d_mutex);
        const auto below_limits = [this] {
            return d_counts.frames < d_max_frames && d_counts.frame_errors < d_max_errors;
        };
        for (int frame = 0; frame < frames && below_limits(); ++frame) {
            const int start = frame * d_frame_items;
            const int wrong =
                count_differences(sent + start, received + start, d_frame_items, d_mask);
            ++d_counts.frames;
            d_counts.bits += bits_of(d_frame_items);
            if (wrong > 0) {
                ++d_counts.frame_errors;
                d_counts.bit_errors += wrong;
                d_counts.undetected_errors += verdicts != nullptr && verdicts[frame] != 0 ? 1 : 0;
            }
            d_unreported = true;
        }
        return below_limits();
    }

    void report() {
        if (!d_unreported) {
            return;
        }
        d_unreported = false;
        d_next_report = std::chrono::steady_clock::now() + report_interval;
        const error_counts now = counts();
        pmt::pmt_t message = pmt::make_dict();
        const auto add = [&message](const char* key, const pmt::pmt_t& value) {
            message = pmt::dict_add(message, pmt::intern(key), value);
        };
        add("fer", pmt::from_double(now.fer()));
        add("ber", pmt::from_double(now.ber()));
        add("undetected_errors", pmt::from_uint64(now.undetected_errors));
        add("bit_errors", pmt::from_uint64(now.bit_errors));
        add("frame_errors", pmt::from_uint64(now.frame_errors));
        add("frames", pmt::from_uint64(now.frames));
        message_port_pub(d_port, message);
    }

    bool d_packed;
    int d_frame_items;
    std::atomic<int> d_wanted_items;
    int d_most_items = std::max(d_frame_items, max_length);
    /// The items of the frames from an offset on, and the offsets up to which tags were read.
    std::map<std::uint64_t, int> d_changes;
    std::array<std::uint64_t, 2> d_seen{};
    std::vector<gr::tag_t> d_tags;

    std::uint64_t d_mask;
    std::int64_t d_max_errors;
    std::int64_t d_max_frames;

    pmt::pmt_t d_port = pmt::intern("counts");
    bool d_unreported = false;
    std::chrono::steady_clock::time_point d_next_report;

    mutable std::mutex d_mutex;
    error_counts d_counts;
};

} // namespace

ber_sink_b::sptr ber_sink_b::make(int frame_bits, std::int64_t max_errors, std::int64_t max_frames,
                                  bool packed) {
    return std::make_shared<ber_sink_b_impl>(frame_bits, max_errors, max_frames, packed);
}

} // namespace gr::nupga
