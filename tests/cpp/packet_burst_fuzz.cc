// Seeded fuzzing of the burst receiver, meant for the sanitizers too.

#include "codec_frames.h"
#include "random_codes.h"

#include <gnuradio/nupga/burst.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

using namespace gr::nupga;
using namespace gr::nupga::testing;

namespace {

using sample_vector = std::vector<std::complex<float>>;
using payload = std::vector<std::uint8_t>;

/// Whole bursts among cut, damaged and echoing ones, silence, tones and arbitrary bit patterns as
/// floats.
class hostile_stream {
public:
    explicit hostile_stream(unsigned seed) : d_random(seed) {
        shape = {pick({2, 2.01, 3, 4, 7.77, 8.2, 21.5}), pick({0.1, 0.35, 0.35, 1})};
        max_carrier_offset = pick({0, 0.02, 0.02, 0.02, 0.15});
        for (int piece = 0; piece < 14; ++piece) {
            add_piece();
        }
    }

    std::size_t below(std::size_t limit) { return d_random.below(limit); }

    burst_shape shape;
    double max_carrier_offset;
    sample_vector samples;
    std::vector<payload> sent;
    std::vector<payload> whole;

private:
    double pick(std::initializer_list<double> values) {
        return values.begin()[below(values.size())];
    }

    void add_piece() {
        switch (below(9)) {
        case 0:
            add_garbage(below(3000));
            add_calm();
            break;
        case 1:
            samples.resize(samples.size() + below(5000));
            break;
        case 2:
            add(sample_vector(below(5000), 1), pick({1e-42, 1, 3e38}));
            add_calm();
            break;
        case 3: {
            const sample_vector burst = random_burst();
            add({burst.begin(), burst.begin() + below(burst.size())},
                pick({1e-44, 1e-30, 1, 1e34}));
            add_garbage(below(2) * below(100));
            add_calm();
            break;
        }
        case 4:
        case 5:
            add(spoilt(random_burst()), pick({1e-30, 1, 1, 1e30}));
            add_calm();
            break;
        default:
            add(random_burst(), pick({0.1, 1, 30}));
            whole.push_back(sent.back());
        }
    }

    /// With echoes that fade, a tone, a step of the gain and pulses, each of any strength or none.
    sample_vector spoilt(const sample_vector& burst) {
        const auto turning = [](double size, double turn, std::size_t index) {
            return std::complex<float>(std::polar(size, turn * static_cast<double>(index)));
        };
        sample_vector heard = burst;
        for (std::size_t echoes = below(4); echoes > 0; --echoes) {
            const std::size_t delay =
                below(static_cast<std::size_t>(14 * shape.samples_per_symbol));
            const double size = pick({0.3, 1, 1, 3});
            const double turn = pick({0, 1e-4, -1e-3, 1e-2});
            for (std::size_t index = delay; index < heard.size(); ++index) {
                heard[index] -= burst[index - delay] * turning(size, turn, index);
            }
        }
        const double tone = pick({0, 0, 1, 1e3});
        const double turn = pick({1e-3, 0.1, -0.4});
        const std::size_t step = below(heard.size());
        const auto gain = static_cast<float>(pick({1, 1, 0, 1e-4, 0.3, 1e4}));
        for (std::size_t index = 0; index < heard.size(); ++index) {
            heard[index] = heard[index] * (index < step ? 1 : gain) + turning(tone, turn, index);
        }
        for (std::size_t pulses = below(2) * below(50); pulses > 0; --pulses) {
            const std::size_t first = below(heard.size());
            const std::size_t count = std::min(below(1U << below(10)), heard.size() - first);
            std::fill_n(&heard[first], count, static_cast<float>(pick({0, 10, 1e6})));
        }
        return heard;
    }

    void add_garbage(std::size_t count) {
        for (; count > 0; --count) {
            const std::array words = {d_random.word(), d_random.word()};
            std::array<float, 2> parts{};
            std::memcpy(parts.data(), words.data(), sizeof parts);
            samples.emplace_back(parts[0], parts[1]);
        }
    }

    /// Floats cannot hold a burst beside values 10^30 times as large within one search window.
    void add_calm() {
        samples.resize(samples.size() + static_cast<std::size_t>(300 * shape.samples_per_symbol));
    }

    sample_vector random_burst() {
        payload& bytes = sent.emplace_back(1 + below(below(60) == 0 ? max_packet_size : 40));
        std::generate(bytes.begin(), bytes.end(), [&] { return below(256); });
        const double rate = static_cast<double>(30 + below(91)) / 120;
        if (below(2) == 0) {
            return burst_samples(bytes, rate, shape);
        }
        const std::array modulations = {"bpsk", "qpsk", "16qam"};
        return burst_samples(
            bytes, rate, shape,
            {modulations.at(below(3)), d_random.word(), static_cast<int>(below(16))});
    }

    void add(const sample_vector& piece, double scale) {
        const double turn = 2 * M_PI * max_carrier_offset * pick({-1, -0.4, 0, 0.7, 1});
        auto phase = static_cast<double>(below(7));
        for (const std::complex<double> sample : piece) {
            samples.emplace_back(sample * std::polar(scale, phase));
            phase += turn / shape.samples_per_symbol;
        }
    }

    dice d_random;
};

std::vector<received_burst> receive(burst_receiver& receiver, hostile_stream& stream, bool cut) {
    std::vector<received_burst> all;
    const auto keep = [&](const std::vector<received_burst>& more) {
        all.insert(all.end(), more.begin(), more.end());
    };
    for (std::size_t done = 0; done < stream.samples.size();) {
        const std::size_t rest = stream.samples.size() - done;
        const std::size_t count = cut ? std::min(stream.below(1U << stream.below(15)), rest) : rest;
        keep(receiver.push(&stream.samples[done], count));
        done += count;
    }
    keep(receiver.finish());
    return all;
}

bool same(const received_burst& one, const received_burst& other) {
    return one.status == other.status && one.offset == other.offset &&
           one.payload == other.payload && one.esn0_db == other.esn0_db &&
           one.carrier_offset == other.carrier_offset && one.power_db == other.power_db &&
           one.symbols == other.symbols;
}

void receive_hostile_stream(unsigned seed) {
    hostile_stream stream(seed);
    burst_receiver receiver(stream.shape, 1 << stream.below(5), stream.max_carrier_offset);
    const std::vector<received_burst> at_once = receive(receiver, stream, false);

    auto next_whole = stream.whole.begin();
    for (const received_burst& burst : at_once) {
        require(std::isfinite(burst.esn0_db + burst.carrier_offset + burst.power_db) &&
                    burst.offset < stream.samples.size(),
                "the estimates are numbers");
        require(std::all_of(burst.symbols.begin(), burst.symbols.end(),
                            [](auto symbol) { return std::isfinite(std::abs(symbol)); }),
                "the symbols are numbers");
        require(burst.payload.empty() == (burst.status != packet_status::good),
                "just the good bursts have data");
        require(burst.payload.empty() ||
                    std::count(stream.sent.begin(), stream.sent.end(), burst.payload) > 0,
                "what is delivered was sent");
        if (next_whole != stream.whole.end() && burst.payload == *next_whole) {
            ++next_whole;
        }
    }
    require(next_whole == stream.whole.end(), "every whole burst is delivered, in order");

    const std::vector<received_burst> in_pieces = receive(receiver, stream, true);
    require(std::equal(at_once.begin(), at_once.end(), in_pieces.begin(), in_pieces.end(), same),
            "neither the size of the calls nor an earlier stream changes a result");
}

} // namespace

/// The optional argument is the number of streams.
int main(int argc, char** argv) {
    const int streams = argc > 1 ? std::atoi(argv[1]) : 30;
    for (int seed = 0; seed < streams; ++seed) {
        receive_hostile_stream(seed);
    }
}
