#include "encoder/message_map.h"

#include "bits/words.h"

#include <algorithm>

namespace gr::nupga {

frame_bits::frame_bits(const code& polar_code)
    : message(bit_buffer(polar_code.description().info_positions.size())), interleaved(message),
      source(words_for(polar_code.mother_length())), codeword(source), residual(source),
      variables(parity_table::variables_for(polar_code)) {}

message_map::message_map(const code& polar_code)
    : d_code(polar_code), d_words(words_for(polar_code.mother_length())), d_crc(polar_code),
      d_info(polar_code.description().info_positions, polar_code.mother_length()),
      d_frozen_ones(mask_of(polar_code.description().frozen_ones, polar_code.mother_length())),
      d_checks(polar_code) {}

void message_map::encode(frame_bits& bits) const {
    const code_description& fields = d_code.description();
    d_crc.append(bits.message.data());
    const word* dense = bits.message.data();
    if (!fields.interleaver.empty()) {
        std::fill(bits.interleaved.begin(), bits.interleaved.end(), 0);
        for (std::size_t k = 0; k < fields.interleaver.size(); ++k) {
            xor_bit(bits.interleaved.data(), k, bit_at(dense, fields.interleaver[k]));
        }
        dense = bits.interleaved.data();
    }
    d_info.scatter(dense, bits.source.data());
    if (fields.systematic) {
        solve_systematic(bits);
    }
    set_frozen_bits(dense, bits);
    bits.codeword = bits.source;
    polar_transform(bits.codeword.data(), d_words);
}

bool message_map::read(frame_bits& bits) const {
    const code_description& fields = d_code.description();
    if (!fields.systematic) {
        polar_transform(bits.codeword.data(), d_words);
    }
    if (fields.interleaver.empty()) {
        d_info.gather(bits.codeword.data(), bits.message.data());
    } else {
        d_info.gather(bits.codeword.data(), bits.interleaved.data());
        std::fill(bits.message.begin(), bits.message.end(), 0);
        for (std::size_t k = 0; k < fields.interleaver.size(); ++k) {
            xor_bit(bits.message.data(), fields.interleaver[k], bit_at(bits.interleaved.data(), k));
        }
    }
    return d_crc.passes(bits.message.data());
}

std::vector<word> message_map::offset() const {
    frame_bits bits(d_code);
    set_frozen_bits(bits.message.data(), bits);
    polar_transform(bits.source.data(), d_words);
    return bits.source;
}

void message_map::set_frozen_bits(const word* information, frame_bits& bits) const {
    const code_description& fields = d_code.description();
    const auto add = [source = bits.source.data(), words = d_words](const word* ones) {
        for (std::size_t i = 0; i < words; ++i) {
            source[i] |= ones[i];
        }
    };
    if (!fields.frozen_ones.empty()) {
        add(d_frozen_ones.data());
    }
    if (!fields.parity_checks.empty()) {
        d_checks.find(information, bits.variables.data(), bits.codeword.data());
        add(bits.codeword.data());
    }
}

/// Replaces the wanted code bits in bits.source by the source bits that produce them.
///
/// One round is the classic two-transform method, exact for domination-contiguous sets. For other
/// sets each round pushes the error two levels down the domination order, so log N rounds suffice.
void message_map::solve_systematic(frame_bits& bits) const {
    const std::vector<word>& mask = d_info.mask();
    std::vector<word>& step = bits.codeword;
    bits.residual = bits.source;
    std::fill(bits.source.begin(), bits.source.end(), 0);
    for (word unsolved = 1; unsolved != 0;) {
        step = bits.residual;
        polar_transform(step.data(), d_words);
        for (std::size_t i = 0; i < d_words; ++i) {
            step[i] &= mask[i];
            bits.source[i] ^= step[i];
        }
        polar_transform(step.data(), d_words);
        unsolved = 0;
        for (std::size_t i = 0; i < d_words; ++i) {
            bits.residual[i] ^= step[i] & mask[i];
            unsolved |= bits.residual[i];
        }
    }
}

} // namespace gr::nupga
