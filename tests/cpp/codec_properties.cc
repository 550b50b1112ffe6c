// Seeded properties of the codec on every instruction set, for the sanitizers and for other CPUs.

#include "codec_frames.h"
#include "random_codes.h"

#include <gnuradio/nupga/simd.h>

#include <array>
#include <climits>
#include <cmath>
#include <cstring>
#include <limits>
#include <stdexcept>

using namespace gr::nupga;
using namespace gr::nupga::testing;

namespace {

/// A digest of what x86-64 decodes below. It changes with any change to a decoder's decisions.
constexpr std::uint64_t expected_digest = 0x22928C670B31B6F5U;

decoder random_decoder(dice& random, const code& polar_code) {
    const int list_size = random.sometimes() ? 1 : 1 << random.below(11);
    return decoder(polar_code, list_size, random.sometimes() && polar_code.crc_width() > 0);
}

void require_round_trip(decoder& coder, const code& polar_code, std::size_t frames) {
    const transmission clean(polar_code, frames, 0, frames);
    bytes expected = clean.payloads;
    expected.resize(expected.size() + frames, 1);
    require(decode(coder, polar_code, clean.llrs, frames) == expected, "a clean frame decodes");
}

void require_bytes_like_floats(decoder& coder, const code& polar_code, std::vector<float> llrs,
                               int scale) {
    for (float& llr : llrs) {
        llr = std::trunc(std::clamp(llr * static_cast<float>(scale), -128.F, 127.F));
    }
    const std::vector<std::int8_t> soft(llrs.begin(), llrs.end());
    require(decode(coder, polar_code, soft, 64) == decode(coder, polar_code, llrs, 64),
            "bytes decode as equal floats do");
}

void spoil(dice& random, std::vector<float>& llrs) {
    using limits = std::numeric_limits<float>;
    const std::array<float, 7> odd{
        0,  limits::quiet_NaN(), limits::infinity(), limits::max(), limits::denorm_min(), 1e20F,
        300};
    const int kind = random.below(odd.size() + 1);
    for (int left = random.below(llrs.size()) >> random.below(10); left > 0; --left) {
        float& llr = llrs[random.below(llrs.size())];
        if (kind == odd.size()) {
            const std::uint32_t bits = random.word();
            std::memcpy(&llr, &bits, sizeof(llr));
        } else {
            llr = llr < 0 ? -odd[kind] : odd[kind];
        }
    }
}

std::uint64_t digest_of_valid_codes() {
    dice random(1);
    std::uint64_t digest = 0;
    for (int trial = 0; trial < 250; ++trial) {
        const code polar_code(random_description(random, trial % 25 == 0 ? 11 : 8));
        decoder coder = random_decoder(random, polar_code);
        const std::size_t frames = 1 + random.below(70);
        require_round_trip(coder, polar_code, 1 + frames / 8);

        transmission noisy(polar_code, frames, 0.1F * static_cast<float>(random.below(15)), trial);
        if (random.sometimes()) {
            require_bytes_like_floats(coder, polar_code, noisy.llrs, 1 << random.below(8));
        }
        if (random.sometimes()) {
            spoil(random, noisy.llrs);
        }
        const bytes result = decode(coder, polar_code, noisy.llrs, frames);
        require(decode(coder, polar_code, noisy.llrs, 1 + random.below(9)) == result,
                "the size of a batch changes nothing");
        for (const std::uint8_t byte : result) {
            digest = (digest + byte + 1) * 0x9E3779B97F4A7C15U;
            digest ^= digest >> 32U;
        }
    }
    return digest;
}

void damage(dice& random, code_description& fields) {
    const int size = fields.mother_length;
    const std::array<int, 7> values{-1, 0, size, 2 * size, INT_MAX, INT_MIN, random.below(size)};
    const int value = values[random.below(values.size())];
    const std::array lists{&fields.info_positions,      &fields.interleaver,
                           &fields.sent_positions,      &fields.shortened_positions,
                           &fields.extension_positions, &fields.frozen_ones};
    std::vector<int>& list = *lists[random.below(lists.size())];
    switch (random.below(7)) {
    case 0:
        fields.mother_length = value;
        break;
    case 1:
        fields.crc_polynomial ^= std::uint64_t{1} << random.below(64);
        break;
    case 2:
        fields.parity_checks.push_back({value, {random.below(size) - 1}});
        break;
    case 3:
        list.resize(random.below(list.size() + 1));
        break;
    default:
        list.push_back(value);
    }
}

void check_damaged_descriptions() {
    dice random(2);
    int refused = 0;
    const int trials = 3000;
    for (int trial = 0; trial < trials; ++trial) {
        code_description fields = random_description(random, 7);
        damage(random, fields);
        try {
            const code polar_code(fields);
            decoder coder(polar_code, random.sometimes() ? 8 : 1);
            require_round_trip(coder, polar_code, 2);
        } catch (const std::invalid_argument&) {
            ++refused;
        }
    }
    require(refused > trials / 2 && refused < trials, "most damage is refused, but not all");
}

} // namespace

int main() {
    check_damaged_descriptions();
    for (const std::string& target : detail::simd_targets()) {
        detail::use_simd_target(target);
        const std::uint64_t digest = digest_of_valid_codes();
        std::cout << target << ": 0x" << std::hex << digest << std::endl;
        require(digest == expected_digest, "every instruction set decodes the same bits");
    }
}
