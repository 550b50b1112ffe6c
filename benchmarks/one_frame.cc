// Times the decoder at one frame a call, free of Python's cost per call. It takes the arguments of
// a peer of speed.py and an instruction set, and prints "nupga mean fer median 99th_percentile",
// with times in seconds.

#include <gnuradio/nupga/code_file.h>
#include <gnuradio/nupga/decoder.h>
#include <gnuradio/nupga/encoder.h>
#include <gnuradio/nupga/random.h>
#include <gnuradio/nupga/simd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>
#include <numeric>

using namespace gr::nupga;

namespace {

using timer = std::chrono::steady_clock;

/// A frame's time is its least in several passes over all frames, which leaves out interruptions.
constexpr int passes = 3;

void measure(const code& polar_code, decoder coder, double ebn0_db, std::size_t frames) {
    const std::size_t length = polar_code.length();
    const std::size_t payload = polar_code.payload();
    std::vector<std::uint8_t> bits(frames * payload);
    std::vector<std::uint8_t> sent(frames * length);
    random_bits(1).take(bits.data(), bits.size());
    std::ignore = encoder(polar_code).encode(bits.data(), sent.data(), frames);
    std::vector<float> llrs(sent.size());
    std::transform(sent.begin(), sent.end(), llrs.begin(), [](int bit) { return 2 * bit - 1; });
    const double variance = 1 / (2 * polar_code.rate() * std::pow(10, ebn0_db / 10));
    gaussian_noise(1).add(llrs.data(), llrs.data(), llrs.size(), std::sqrt(variance));

    std::vector<std::uint8_t> decoded(bits.size());
    std::vector<float> arrived(length);
    std::vector<double> times(frames, INFINITY);
    for (int pass = 0; pass < passes; ++pass) {
        for (std::size_t frame = 0; frame < frames; ++frame) {
            std::copy_n(&llrs[frame * length], length, arrived.begin());
            const timer::time_point start = timer::now();
            coder.decode(arrived.data(), &decoded[frame * payload], nullptr, 1);
            const std::chrono::duration<double> taken = timer::now() - start;
            times[frame] = std::min(times[frame], taken.count());
        }
    }
    std::sort(times.begin(), times.end());
    double errors = 0;
    for (std::size_t start = 0; start < bits.size(); start += payload) {
        errors += std::equal(&bits[start], &bits[start] + payload, &decoded[start]) ? 0 : 1;
    }
    std::cout << "nupga " << std::accumulate(times.begin(), times.end(), 0.0) / frames << ' '
              << errors / frames << ' ' << times[frames / 2] << ' ' << times[frames * 99 / 100]
              << '\n';
}

} // namespace

int main(int argc, char** argv) try {
    if (argc != 7) {
        throw std::invalid_argument("usage: one_frame single|single-adaptive LIST_SIZE EBN0_DB "
                                    "FRAMES CODE_FILE SIMD_TARGET");
    }
    detail::use_simd_target(argv[6]);
    const code polar_code = load_code(argv[5]);
    const bool adaptive = std::string(argv[1]) == "single-adaptive";
    measure(polar_code, decoder(polar_code, std::stoi(argv[2]), adaptive), std::stod(argv[3]),
            std::stoul(argv[4]));
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
