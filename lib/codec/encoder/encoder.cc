#include <gnuradio/nupga/encoder.h>

#include "bits/bytes.h"
#include "bits/runs.h"
#include "encoder/message_map.h"

#include <algorithm>

namespace gr::nupga {
namespace {

/// Sends code bits in any order. Picking bytes one by one is slow, so eight frames share them.
class permuter {
public:
    permuter(const std::vector<int>& positions, std::size_t size, std::size_t frame_length)
        : d_positions(positions), d_frame_length(frame_length), d_stacked(size),
          d_picked(size == 0 ? 0 : positions.size()) {}

    /// Takes a codeword for the frame at sent. Frames follow each other, and the last says so.
    void add(const std::uint8_t* __restrict codeword, std::uint8_t* sent, bool last) {
        std::uint8_t* __restrict stacked = d_stacked.data();
        for (std::size_t i = 0, size = d_stacked.size(); i < size; ++i) {
            stacked[i] = 2 * stacked[i] + codeword[i];
        }
        if (++d_frames == 8 || last) {
            write_back_from(sent);
        }
    }

private:
    void write_back_from(std::uint8_t* latest) {
        const std::uint8_t* stacked = d_stacked.data();
        std::uint8_t* next = d_picked.data();
#pragma GCC unroll 8
        for (const int position : d_positions) {
            *next++ = stacked[position];
        }
        for (std::size_t age = 0; age < d_frames; ++age) {
            const auto bit = static_cast<std::uint8_t>(1U << age);
            std::transform(d_picked.begin(), d_picked.end(), latest - age * d_frame_length,
                           [bit](std::uint8_t bits) { return (bits & bit) != 0; });
        }
        d_frames = 0;
    }

    const std::vector<int>& d_positions;
    std::size_t d_frame_length;
    /// For each code bit its values in the waiting frames, the latest in the lowest bit.
    std::vector<std::uint8_t> d_stacked;
    std::vector<std::uint8_t> d_picked;
    std::size_t d_frames = 0;
};

void prefetch(const std::uint8_t* bytes, std::size_t count) {
    constexpr std::size_t cache_line = 64;
    for (std::size_t i = 0; i < count; i += cache_line) {
        __builtin_prefetch(bytes + i);
    }
}

} // namespace

struct encoder::state {
    code polar_code;
    message_map map;
    std::vector<run> sent_runs;
};

encoder::encoder(const code& polar_code)
    : d_state(std::make_shared<const state>(
          state{polar_code, message_map(polar_code),
                long_runs(polar_code.description().sent_positions)})) {}

bool encoder::encode(const std::uint8_t* bits, std::uint8_t* sent, std::size_t frames) const {
    const code& polar_code = d_state->polar_code;
    const code_description& fields = polar_code.description();
    const std::vector<run>& runs = d_state->sent_runs;
    const std::size_t payload = polar_code.payload();
    const bool sends_prefix = runs.size() == 1 && runs[0].position == 0;

    frame_bits packed(polar_code);
    std::vector<std::uint8_t> codeword(sends_prefix ? 0 : fields.mother_length);
    permuter scattered(fields.sent_positions, runs.empty() ? codeword.size() : 0,
                       polar_code.length());
    bool binary = true;
    for (std::size_t frame = 0; frame < frames; ++frame, bits += payload) {
        std::fill(packed.message.end() - 2, packed.message.end(), 0);
        binary &= pack_bits(bits, payload, packed.message.data());
        if (!fields.parity_checks.empty() && frame + 1 < frames) {
            // Checks take long enough to fetch the next payload and this frame's place meanwhile.
            prefetch(bits + payload, payload);
            prefetch(sent, polar_code.length());
        }
        d_state->map.encode(packed);

        if (sends_prefix) {
            unpack_bits(packed.codeword.data(), runs[0].count, sent);
        } else {
            unpack_bits(packed.codeword.data(), codeword.size(), codeword.data());
            for (const run& stretch : runs) {
                std::copy_n(&codeword[stretch.position], stretch.count, sent + stretch.index);
            }
            if (runs.empty()) {
                scattered.add(codeword.data(), sent, frame + 1 == frames);
            }
        }
        sent += fields.sent_positions.size();
        for (const int position : fields.extension_positions) {
            *sent++ = static_cast<std::uint8_t>(bit_at(packed.source.data(), position));
        }
    }
    return binary;
}

} // namespace gr::nupga
