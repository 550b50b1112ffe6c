#pragma once

#include <gnuradio/nupga/decoder.h>
#include <gnuradio/nupga/encoder.h>
#include <gnuradio/nupga/random.h>

#include <cstdlib>
#include <iostream>
#include <vector>

namespace gr::nupga::testing {

using bytes = std::vector<std::uint8_t>;

inline void require(bool holds, const char* claim) {
    if (!holds) {
        std::cerr << "does not hold: " << claim << '\n';
        std::abort();
    }
}

/// Random payloads, and their BPSK symbols in noise.
struct transmission {
    transmission(const code& polar_code, std::size_t frames, float sigma, std::uint64_t seed)
        : payloads(frames * polar_code.payload()), llrs(frames * polar_code.length()) {
        random_bits(seed).take(payloads.data(), payloads.size());
        bytes sent(llrs.size());
        require(encoder(polar_code).encode(payloads.data(), sent.data(), frames),
                "bits are binary");
        for (std::size_t i = 0; i < sent.size(); ++i) {
            llrs[i] = sent[i] != 0 ? 1.F : -1.F;
        }
        gaussian_noise(seed).add(llrs.data(), llrs.data(), llrs.size(), sigma);
    }

    bytes payloads;
    std::vector<float> llrs;
};

/// Decodes in calls of at most chunk frames. Returns all payloads, then all verdicts.
template <class Llr>
bytes decode(decoder& coder, const code& polar_code, const std::vector<Llr>& llrs,
             std::size_t chunk) {
    const std::size_t length = polar_code.length();
    const std::size_t payload = polar_code.payload();
    const std::size_t frames = llrs.size() / length;
    bytes bits(frames * payload);
    bytes ok(frames);
    for (std::size_t first = 0; first < frames; first += chunk) {
        coder.decode(&llrs[first * length], &bits[first * payload], &ok[first],
                     std::min(chunk, frames - first));
    }
    bits.insert(bits.end(), ok.begin(), ok.end());
    return bits;
}

} // namespace gr::nupga::testing
