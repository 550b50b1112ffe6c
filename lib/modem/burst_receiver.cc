#include "../codec/refuse.h"
#include "body_reader.h"

#include <cmath>
#include <limits>
#include <mutex>
#include <utility>

namespace gr::nupga {

using namespace modem;

namespace {

constexpr double never = std::numeric_limits<double>::infinity();
constexpr int newest_version = 2;
constexpr double widest_search = 10;
// So that one long call needs no more memory than many short ones.
constexpr std::size_t piece_length = 16384;

/// The most that leaves the search within the flat part of the front end's filter.
int decimation_for(const burst_shape& shape, double max_carrier_offset) {
    const double widest = std::min(widest_search, (checked(shape).samples_per_symbol - 1) / 2);
    if (!(max_carrier_offset >= 0 && max_carrier_offset <= widest)) {
        refuse("max_carrier_offset is ", max_carrier_offset, ": use 0 to ", widest,
               " cycles a symbol at ", shape.samples_per_symbol, " samples a symbol");
    }
    return std::max(1, static_cast<int>(shape.samples_per_symbol / (4 * (max_carrier_offset + 1))));
}

} // namespace

/// Runs the stages in the order of the last sample that each needs, so that the size of a call
/// changes nothing. The search never pauses, and so a burst that was cut off hides nothing.
class burst_receiver::state {
public:
    state(const burst_shape& shape, int list_size, double max_carrier_offset)
        : d_shape(shape), d_decimation(decimation_for(shape, max_carrier_offset)),
          d_stream(d_decimation), d_filter(d_stream, decimated_shape()), d_decoder(list_size),
          d_combiner(list_size), d_detector(d_filter, d_tools.band, max_carrier_offset),
          d_preambles(d_filter, d_tools, d_decoder) {}

    std::vector<received_burst> push(const complex* samples, std::size_t count) {
        const std::lock_guard lock(d_mutex);
        d_pushed += count;
        for (std::size_t done = 0; done < count; done += piece_length) {
            d_stream.append(samples + done, std::min(count - done, piece_length));
            while (std::min(search_reads_until(), body_reads_until()) <= end()) {
                step();
            }
            const double oldest = d_body ? d_body->head().start : window_start(d_next_window - 1);
            // A burst may turn out to start by an earlier path, and is read from before that.
            const double before = d_filter.samples(2 * half_symbols::lead) + d_filter.margin();
            d_stream.forget_before(oldest - before);
        }
        return std::exchange(d_results, {});
    }

    std::vector<received_burst> finish() {
        const std::lock_guard lock(d_mutex);
        drain();
        d_combiner.forget();
        d_tools.retries = {};
        d_pushed = d_origin = 0;
        return std::exchange(d_results, {});
    }

    void set_max_carrier_offset(double max_carrier_offset) {
        const std::lock_guard lock(d_mutex);
        const int decimation = decimation_for(d_shape, max_carrier_offset);
        if (decimation < d_decimation &&
            max_carrier_offset + 0.65 > front_end::passband * d_filter.samples(1)) {
            drain();
            d_decimation = decimation;
            d_stream = front_end(decimation);
            d_filter.set_shape(decimated_shape());
            d_origin = d_pushed;
        }
        d_detector.set_max_carrier_offset(max_carrier_offset);
    }

    void set_list_size(int list_size) {
        const std::lock_guard lock(d_mutex);
        d_decoder = packets::part_decoder(list_size);
        d_combiner.set_list_size(list_size);
    }

    bool receiving() {
        const std::lock_guard lock(d_mutex);
        return d_body.has_value();
    }

private:
    [[nodiscard]] burst_shape decimated_shape() const {
        return {d_shape.samples_per_symbol / d_decimation, d_shape.roll_off};
    }

    /// Makes what it can of the samples in hand, and drops them.
    void drain() {
        while (d_body || !d_candidates.empty() || window_start(d_next_window) < end()) {
            step();
        }
        d_stream = front_end(d_decimation);
        d_next_window = 0;
        d_last_start = d_last_end = -never;
    }

    [[nodiscard]] double end() const { return static_cast<double>(d_stream.end()); }

    [[nodiscard]] double window_start(std::int64_t window) const {
        return d_filter.samples(static_cast<double>(window * sync_detector::window_length));
    }

    [[nodiscard]] double search_reads_until() const {
        return d_candidates.empty() ? d_detector.reads_until(window_start(d_next_window))
                                    : d_preambles.reads_until(d_candidates.back());
    }

    [[nodiscard]] double body_reads_until() const { return d_body ? d_body->reads_until() : never; }

    void step() {
        if (body_reads_until() <= search_reads_until()) {
            advance_body(end());
        } else if (d_candidates.empty()) {
            d_candidates = d_detector.search(window_start(d_next_window++));
            d_tools.retries.earn(sync_detector::window_length);
        } else {
            const sync_candidate sync = d_candidates.back();
            d_candidates.pop_back();
            try_candidate(sync);
        }
    }

    void try_candidate(const sync_candidate& sync) {
        // A sync word on the border of two windows shows in both, and an echo shows again.
        if (sync.start < d_last_start + d_filter.samples(packets::sync_length / 2.0)) {
            return;
        }
        const std::optional<preamble> head =
            d_preambles.read(sync, d_body || sync.start < d_last_end);
        if (!head) {
            return;
        }
        d_candidates.clear();
        d_last_start = head->start;
        if (!head->word) {
            report(described(*head), packets::preamble_length);
            return;
        }
        while (d_body) {
            advance_body(head->start);
        }
        d_last_end = -never;
        if (const auto fields = packets::header::parse(*head->word, newest_version)) {
            d_body.emplace(d_filter, d_tools, d_decoder, d_combiner, *head, *fields);
        } else {
            received_burst burst = described(*head);
            burst.status = packet_status::unknown_version;
            report(std::move(burst), packets::preamble_length);
        }
    }

    void advance_body(double limit) {
        if (!d_body) {
            return;
        }
        if (received_burst burst = described(d_body->head()); d_body->advance(limit, burst)) {
            report(std::move(burst), d_body->length());
            d_last_end =
                d_body->head().start + d_filter.samples(d_body->length() - packets::sync_length);
            d_body.reset();
        }
    }

    /// What the preamble tells of a burst. Its body may tell better.
    [[nodiscard]] received_burst described(const preamble& head) const {
        const double first = head.start - d_filter.samples(pulse_reach(d_shape.roll_off));
        received_burst burst;
        burst.offset = d_origin + std::llround(std::max(0.0, first * d_decimation));
        burst.esn0_db = -10 * std::log10(head.noise);
        burst.evm = std::sqrt(head.noise);
        burst.carrier_offset = head.carrier_offset;
        burst.power_db = 20 * std::log10(head.amplitude);
        return burst;
    }

    void report(received_burst burst, int symbols) {
        const int pulses = symbols - 1 + 2 * pulse_reach(d_shape.roll_off);
        burst.length = std::llround(pulses * d_shape.samples_per_symbol);
        d_results.push_back(std::move(burst));
    }

    std::mutex d_mutex;
    burst_shape d_shape;
    int d_decimation;
    front_end d_stream;
    matched_filter d_filter;
    shared_tools d_tools;
    packets::part_decoder d_decoder;
    packets::round_combiner d_combiner;
    sync_detector d_detector;
    preamble_reader d_preambles;

    /// The samples of this stream so far, and those of them before the front end's first.
    std::uint64_t d_pushed = 0;
    std::uint64_t d_origin = 0;
    std::int64_t d_next_window = 0;
    /// Those of the last window that are still to be tried.
    std::vector<sync_candidate> d_candidates;
    double d_last_start = -never;
    /// A sync word before this position would lie wholly within the last body.
    double d_last_end = -never;
    std::optional<body_reader> d_body;
    std::vector<received_burst> d_results;
};

burst_receiver::burst_receiver(const burst_shape& shape, int list_size, double max_carrier_offset)
    : d_state(std::make_shared<state>(shape, list_size, max_carrier_offset)) {}

std::vector<received_burst> burst_receiver::push(const std::complex<float>* samples,
                                                 std::size_t count) {
    return d_state->push(samples, count);
}

std::vector<received_burst> burst_receiver::finish() {
    return d_state->finish();
}

void burst_receiver::set_max_carrier_offset(double max_carrier_offset) {
    d_state->set_max_carrier_offset(max_carrier_offset);
}

void burst_receiver::set_list_size(int list_size) {
    d_state->set_list_size(list_size);
}

bool burst_receiver::receiving() const {
    return d_state->receiving();
}

} // namespace gr::nupga
