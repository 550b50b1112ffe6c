#include "correlation.h"
#include "part_decoder.h"

#include <gnuradio/nupga/packet.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <mutex>
#include <utility>

namespace gr::nupga {

using namespace packets;

namespace {

// Noise or data reaches either strength at about one place in 10^11.
constexpr double min_preamble_strength = 0.44;
constexpr double sure_sync_strength = 0.6;

float finite(float symbol) {
    constexpr float largest = std::numeric_limits<float>::max();
    return std::isnan(symbol) ? 0 : std::clamp(symbol, -largest, largest);
}

/// The symbols, limited to a few times the size that nine in ten stay below. An impulse of the
/// wrong sign would outweigh all the others.
std::vector<float> without_impulses(const float* symbols, int count) {
    constexpr int samples = 60;
    constexpr float headroom = 2;
    std::vector<float> sizes;
    for (int index = 0; index < count; index += count / samples | 1) {
        if (symbols[index] != 0) {
            sizes.push_back(std::abs(symbols[index]));
        }
    }
    std::vector<float> limited(symbols, symbols + count);
    if (!sizes.empty()) {
        const auto usual = sizes.begin() + sizes.size() * 9 / 10;
        std::nth_element(sizes.begin(), usual, sizes.end());
        const float limit = finite(headroom * *usual);
        for (float& symbol : limited) {
            symbol = std::min(std::max(symbol, -limit), limit);
        }
    }
    return limited;
}

} // namespace

/// The search for sync words never pauses, not even within a body. So a packet that was cut off
/// hides nothing, and nothing has to be searched twice.
class packet_receiver::state {
public:
    explicit state(int list_size) : d_decoder(list_size) {}

    std::vector<received_packet> push(const float* symbols, std::size_t count) {
        const std::lock_guard lock(d_mutex);
        // In pieces, so that one long call needs no more memory than many short ones.
        for (std::size_t done = 0; done < count; done += max_length) {
            append(symbols + done, std::min<std::size_t>(count - done, max_length));
            search();
            finish_body_if_before(end());
        }
        return std::exchange(d_results, {});
    }

private:
    /// A packet whose header has been read.
    struct open_packet {
        received_packet report;
        header fields;

        [[nodiscard]] std::uint64_t body_start() const { return report.offset + preamble_length; }
        [[nodiscard]] std::uint64_t end() const { return body_start() + fields.body_length(); }
    };

    [[nodiscard]] std::uint64_t end() const { return d_first + d_symbols.size(); }
    [[nodiscard]] const float* at(std::uint64_t offset) const {
        return d_symbols.data() + (offset - d_first);
    }

    void append(const float* symbols, std::size_t count) {
        const std::size_t spent = (d_open ? d_open->report.offset : d_next_start) - d_first;
        if (2 * spent >= d_symbols.size()) {
            d_symbols.erase(d_symbols.begin(), d_symbols.begin() + spent);
            d_first += spent;
        }
        d_symbols.resize(d_symbols.size() + count);
        std::transform(symbols, symbols + count, d_symbols.end() - count, finite);
    }

    void search() {
        while (d_next_start + preamble_length <= end()) {
            const std::size_t places = end() - preamble_length + 1 - d_next_start;
            const std::size_t skipped = find_sync(at(d_next_start), places);
            d_next_start += skipped;
            if (skipped < places) {
                // As if the symbols came one by one, so that the size of a call changes nothing.
                finish_body_if_before(d_next_start + preamble_length);
                read_preamble(d_next_start++);
            }
        }
    }

    void read_preamble(std::uint64_t offset) {
        const correlation sync(at(offset), sync_bits());
        received_packet report;
        report.offset = offset;
        report.inverted = sync.inverted();
        report.esn0_db = sync.esn0_db();

        const std::vector<float> soft = without_impulses(at(offset + sync_length), header_length);
        if (const auto word = d_decoder.read_header(soft.data(), report.inverted)) {
            // The header's CRC alone would let noise through a few times an hour.
            const correlation preamble(at(offset), preamble_bits(*word));
            if (preamble.strength() >= min_preamble_strength) {
                report.esn0_db = preamble.esn0_db();
                open(std::move(report), header::parse(*word));
                return;
            }
        }
        if (sync.strength() >= sure_sync_strength) {
            d_results.push_back(std::move(report));
        }
    }

    void open(received_packet report, const std::optional<header>& fields) {
        finish_body(report.offset);
        if (fields) {
            report.size = fields->size();
            report.rate = fields->rate();
            d_open = {std::move(report), *fields};
        } else {
            report.status = packet_status::unknown_version;
            d_results.push_back(std::move(report));
        }
    }

    void finish_body_if_before(std::uint64_t offset) {
        if (d_open && d_open->end() <= offset) {
            finish_body(d_open->end());
        }
    }

    /// Decodes the open packet, if there is one, with its symbols from `stop` on erased.
    void finish_body(std::uint64_t stop) {
        if (!d_open) {
            return;
        }
        auto& [report, fields] = *d_open;
        const auto arrived = static_cast<int>(stop - report.offset) - preamble_length;
        const std::vector<float> soft =
            without_impulses(at(d_open->body_start()), std::max(arrived, 0));
        d_decoder.read_body(fields, soft.data(), arrived, report);
        d_results.push_back(std::move(report));
        d_open.reset();
    }

    std::mutex d_mutex;
    part_decoder d_decoder;
    /// The stream from offset d_first on.
    std::vector<float> d_symbols;
    std::uint64_t d_first = 0;
    /// No sync word before this offset is left to find.
    std::uint64_t d_next_start = 0;
    std::optional<open_packet> d_open;
    std::vector<received_packet> d_results;
};

packet_receiver::packet_receiver(int list_size) : d_state(std::make_shared<state>(list_size)) {}

std::vector<received_packet> packet_receiver::push(const float* symbols, std::size_t count) {
    return d_state->push(symbols, count);
}

} // namespace gr::nupga
