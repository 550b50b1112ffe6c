// Risks, soft output and the demapper on any code and any input, for the sanitizers to watch.

#include "codec_frames.h"
#include "random_codes.h"

#include <gnuradio/nupga/constellation.h>
#include <gnuradio/nupga/fading.h>

#include <array>
#include <cmath>
#include <limits>

namespace gr::nupga::testing {
namespace {

constexpr std::array<float, 6> odd_values{std::numeric_limits<float>::quiet_NaN(),
                                          std::numeric_limits<float>::infinity(),
                                          -std::numeric_limits<float>::max(),
                                          std::numeric_limits<float>::denorm_min(),
                                          0.F,
                                          1e6F};

float odd_value(dice& random) {
    return odd_values.at(random.below(odd_values.size()));
}

bool has_nan(const std::vector<float>& values) {
    return std::any_of(values.begin(), values.end(), [](float value) { return std::isnan(value); });
}

struct rated {
    rated(decoder coder, const code& polar_code, const std::vector<float>& llrs, std::size_t chunk)
        : ok(llrs.size() / polar_code.length()), bits(ok.size() * polar_code.payload()),
          risks(ok.size()), soft(llrs.size()) {
        const std::size_t length = polar_code.length();
        for (std::size_t first = 0; first < ok.size(); first += chunk) {
            coder.decode_with_risk(&llrs[first * length], &bits[first * polar_code.payload()],
                                   &ok[first], &risks[first], &soft[first * length],
                                   std::min(chunk, ok.size() - first));
        }
    }

    bytes ok;
    bytes bits;
    std::vector<float> risks;
    std::vector<float> soft;
};

void rate_frames(dice& random, int list_size) {
    const code polar_code(random_description(random, 8));
    const std::size_t frames = 1 + random.below(list_size > 32 ? 4 : 40);
    constexpr float sigma = 0.7F;
    transmission sent(polar_code, frames, sigma, random.word());
    const bool spoiled = random.sometimes();
    for (float& llr : sent.llrs) {
        llr = spoiled && random.below(8) == 0 ? odd_value(random) : llr * 2 / (sigma * sigma);
    }
    const bool adaptive = list_size > 1 && random.sometimes();
    const rated together(decoder(polar_code, list_size, adaptive, 3, 0.01), polar_code, sent.llrs,
                         frames);
    const rated alone(decoder(polar_code, list_size, adaptive, 1, 0.01), polar_code, sent.llrs, 1);

    require(together.bits == alone.bits && together.ok == alone.ok,
            "a decision does not depend on the batch");
    require(!has_nan(together.soft), "soft output is a number");
    for (std::size_t frame = 0; frame < frames; ++frame) {
        const float risk = together.risks[frame];
        require(risk >= 0 && risk <= 1, "a risk is a probability");
        require(together.ok[frame] == 0 || risk <= 0.01F, "a good frame keeps to max_risk");
    }
}

void demap_faded(dice& random, const constellation& points) {
    const std::size_t count = 1 + random.below(300);
    bytes bits(count * points.bits_per_symbol());
    random_bits(random.word()).take(bits.data(), bits.size());
    std::vector<constellation::sample> symbols(count);
    std::vector<constellation::sample> gains(count);
    points.map(bits.data(), symbols.data(), count);
    block_fading({1 + random.below(9), 0, 0}, random.word()).take(gains.data(), count);
    for (std::size_t i = 0; i < count; ++i) {
        symbols[i] *= gains[i];
    }

    std::vector<float> llrs(bits.size());
    points.demap(symbols.data(), gains.data(), count, 1e-6F, llrs.data());
    for (std::size_t i = 0; i < bits.size(); ++i) {
        require((llrs[i] > 0) == (bits[i] != 0), "without noise the signs are the bits");
    }

    for (std::size_t i = 0; i < count; i += 3) {
        (random.sometimes() ? gains : symbols)[i] = {odd_value(random), odd_value(random)};
    }
    const float variance = points.estimate_noise(symbols.data(), gains.data(), count);
    require(variance > 0 && std::isfinite(variance), "the noise estimate can be used");
    points.demap(symbols.data(), gains.data(), count, variance, llrs.data());
    require(!has_nan(llrs), "an LLR is a number");
}

} // namespace
} // namespace gr::nupga::testing

int main() {
    using namespace gr::nupga;
    testing::dice random(16);
    for (int round = 0; round < 20; ++round) {
        for (int list_size = 1; list_size <= max_list_size; list_size *= 2) {
            testing::rate_frames(random, list_size);
        }
        for (const char* name : {"bpsk", "qpsk", "16qam", "64qam", "256qam"}) {
            testing::demap_faded(random, constellation::named(name));
        }
        testing::demap_faded(random, constellation({{1, 0}, {0, 2}, {-1, 0.5F}, {0.3F, -1}}));
    }
}
