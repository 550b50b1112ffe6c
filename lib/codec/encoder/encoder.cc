#include <gnuradio/nupga/encoder.h>

#include "bits/bytes.h"
#include "bits/runs.h"
#include "encoder/message_map.h"

#include <algorithm>

namespace gr::nupga {
namespace {

void pick(const std::uint8_t* from, const std::vector<int>& positions, std::uint8_t* to) {
#pragma GCC unroll 8
    for (const int position : positions) {
        *to++ = from[position];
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
    bool binary = true;
    for (std::size_t frame = 0; frame < frames; ++frame, bits += payload) {
        std::fill(packed.message.end() - 2, packed.message.end(), 0);
        binary &= pack_bits(bits, payload, packed.message.data());
        d_state->map.encode(packed);

        if (sends_prefix) {
            unpack_bits(packed.codeword.data(), runs[0].count, sent);
        } else {
            unpack_bits(packed.codeword.data(), codeword.size(), codeword.data());
            for (const run& stretch : runs) {
                std::copy_n(&codeword[stretch.position], stretch.count, sent + stretch.index);
            }
            if (runs.empty()) {
                pick(codeword.data(), fields.sent_positions, sent);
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
