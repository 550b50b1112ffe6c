#include "round_code.h"

#include <gnuradio/nupga/decoder.h>
#include <gnuradio/nupga/encoder.h>

#include <algorithm>
#include <tuple>

namespace gr::nupga::packets {
namespace {

bit_vector encoded(const code& polar_code, const bit_vector& bits) {
    bit_vector word(polar_code.length());
    std::ignore = encoder(polar_code).encode(bits.data(), word.data(), 1);
    return word;
}

std::optional<bit_vector> decoded(const code& polar_code, const std::vector<float>& llrs,
                                  int list_size) {
    bit_vector bits(polar_code.payload());
    std::uint8_t ok = 0;
    const bool adaptive = polar_code.crc_width() > 0;
    decoder(polar_code, list_size, adaptive).decode(llrs.data(), bits.data(), &ok, 1);
    return ok != 0 ? std::optional(std::move(bits)) : std::nullopt;
}

/// The positions in the second half of a code of twice the length, and then in its first half.
std::vector<int> in_both_halves(const std::vector<int>& positions, int half) {
    std::vector<int> both;
    for (const int offset : {half, 0}) {
        for (const int position : positions) {
            both.push_back(offset + position);
        }
    }
    return both;
}

} // namespace

void accumulate(std::vector<float>& sum, const std::vector<float>& more) {
    sum.resize(std::max(sum.size(), more.size()));
    std::transform(more.begin(), more.end(), sum.begin(), sum.begin(), std::plus<>());
}

round_code::round_code(const header& fields, std::uint32_t sequence)
    : d_fields(fields), d_even(fields.body_code(sequence)) {}

std::vector<moved_bit> round_code::moves() const {
    return moved_bits(d_even.description(), d_fields.rate_steps());
}

code round_code::joint_code(const std::vector<moved_bit>& moved) const {
    const code_description& even = d_even.description();
    const int half = even.mother_length;
    code_description joint;
    joint.mother_length = 2 * half;
    joint.crc_polynomial = even.crc_polynomial;
    joint.crc_mask = even.crc_mask;
    joint.sent_positions = in_both_halves(even.sent_positions, half);
    joint.shortened_positions = in_both_halves(even.shortened_positions, half);

    bit_vector has_moved(even.info_positions.size());
    for (const auto [weak, strong] : moved) {
        joint.info_positions.push_back(even.info_positions[strong]);
        joint.interleaver.push_back(weak);
        joint.parity_checks.push_back(
            {half + even.info_positions[weak], {even.info_positions[strong]}});
        has_moved[weak] = 1;
    }
    for (int bit = 0; bit < d_fields.message_bits(); ++bit) {
        if (has_moved[bit] == 0) {
            joint.info_positions.push_back(half + even.info_positions[bit]);
            joint.interleaver.push_back(bit);
        }
    }
    return code(std::move(joint));
}

bit_vector round_code::encode(const std::vector<std::uint8_t>& payload, int round) const {
    const std::vector<moved_bit> moved = round % 2 == 1 ? moves() : std::vector<moved_bit>();
    if (moved.empty()) {
        return encoded(d_even, unpack_bytes(payload));
    }
    const bit_vector both = encoded(joint_code(moved), unpack_bytes(payload));
    return {both.begin() + d_even.length(), both.end()};
}

std::optional<std::vector<std::uint8_t>> round_code::decode(const soft_words& heard,
                                                            int list_size) const {
    const std::optional<bit_vector> bits = decode_bits(heard, list_size);
    return bits ? std::optional(pack_bytes(bits->data(), d_fields.size())) : std::nullopt;
}

std::optional<bit_vector> round_code::decode_bits(const soft_words& heard, int list_size) const {
    const auto& [even, odd] = heard;
    std::vector<float> llrs = even;
    const std::vector<moved_bit> moved = odd.empty() ? std::vector<moved_bit>() : moves();
    if (moved.empty()) {
        accumulate(llrs, odd);
        return decoded(d_even, llrs, list_size);
    }
    if (even.empty()) {
        return decode_odd(odd, moved, list_size);
    }
    llrs.insert(llrs.end(), odd.begin(), odd.end());
    return decoded(joint_code(moved), llrs, list_size);
}

/// The CRC holds only once the sums are undone, so it judges the best path and not the whole list.
std::optional<bit_vector> round_code::decode_odd(const std::vector<float>& llrs,
                                                 const std::vector<moved_bit>& moved,
                                                 int list_size) const {
    code_description description = d_even.description();
    description.crc_polynomial = description.crc_mask = 0;
    const code unchecked(std::move(description));
    std::optional<bit_vector> message = decoded(unchecked, llrs, list_size);
    if (!message) {
        return std::nullopt;
    }
    for (const auto [weak, strong] : moved) {
        (*message)[strong] ^= (*message)[weak];
    }
    const bool crc_holds = encoded(d_even, *message) == encoded(unchecked, *message);
    return crc_holds ? message : std::nullopt;
}

} // namespace gr::nupga::packets
