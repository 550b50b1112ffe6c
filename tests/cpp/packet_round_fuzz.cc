// Seeded fuzzing of format 2's headers and of the store of rounds, meant for the sanitizers too.

#include "codec_frames.h"
#include "modem/pulse_shaper.h"
#include "packets/round_combiner.h"
#include "packets/round_symbols.h"
#include "random_codes.h"

#include <algorithm>
#include <array>

using namespace gr::nupga;
using namespace gr::nupga::packets;
using namespace gr::nupga::testing;

namespace {

using payload = std::vector<std::uint8_t>;

std::vector<std::uint8_t> random_values(dice& random, std::size_t count, std::size_t limit) {
    std::vector<std::uint8_t> values(count);
    std::generate(values.begin(), values.end(), [&] { return random.below(limit); });
    return values;
}

void parse_any_bits(dice& random) {
    const bit_vector bits = random_values(random, round_header_bits, 2);
    const auto round = parse_round_header(bits.data());
    require(round.has_value() == (pack(bits.data(), 2) < 3), "just modulation 3 is refused");
    require(!round || bits_of(*round) == bits, "a second header is written as it was read");

    const header_word word = random.word() % (1U << header_bits);
    const auto fields = header::parse(word, 2);
    require(!fields || (fields->word() == word && fields->version() <= 2),
            "a header is written as it was read");
}

/// Headers that pass their CRCs but say anything, ahead of bodies of any length and content.
void receive_forged_headers(dice& random) {
    const modem::pulse_shaper shaper({2, 0.35});
    const payload last = random_values(random, 9, 256);
    const modem::pulse_shaper::burst real = shaper.modulate(last, 0.5, round_header());
    modem::pulse_shaper::burst stream{modem::complex_vector(100), 0};
    for (int burst = 0; burst < 8; ++burst) {
        const header_word fields = random.word() % (1U << (10 + random.below(9)));
        bit_vector bits =
            long_preamble_bits(2U << 18U | fields, random_values(random, round_header_bits, 2));
        const bit_vector body = random_values(random, 4000, 2);
        bits.insert(bits.end(), body.begin(), body.end());
        bits.resize(preamble_length + random.below(1U << (8 + random.below(5))));
        for (const std::complex<float> symbol : bpsk_symbols(bits)) {
            stream.symbols.push_back(0.4F * symbol);
        }
    }
    const std::size_t forged_samples = 2 * stream.symbols.size();
    stream.symbols.insert(stream.symbols.end(), real.symbols.begin(), real.symbols.end());
    std::vector<std::complex<float>> samples(forged_samples + real.samples);
    shaper.write(stream, 0, samples.size(), samples.data());

    const auto bursts = burst_receiver({2, 0.35}).push(samples.data(), samples.size());
    require(bursts.size() == 9, "every forged burst is reported");
    for (const received_burst& burst : bursts) {
        require(burst.payload == (&burst == &bursts.back() ? last : payload()),
                "just the real burst is delivered");
    }
}

/// Two packets that share their identity, in rounds of any number, modulation and length.
void combine_any_rounds(dice& random) {
    const std::size_t size = 1 + random.below(random.below(40) == 0 ? max_packet_size : 60);
    const header fields(size, static_cast<double>(30 + random.below(91)) / 120, 2);
    const std::array sent = {random_values(random, size, 256), random_values(random, size, 256)};
    const std::array modulations = {"bpsk", "qpsk", "16qam"};
    const std::uint32_t sequence = random.word();
    round_combiner combiner(4);
    payload delivered;
    for (int burst = 0; burst < 6; ++burst) {
        const round_header round{modulations.at(random.below(3)), sequence,
                                 static_cast<int>(random.below(16))};
        const payload& bytes = sent.at(random.below(2));
        const round_layout layout(fields, round);
        const bool whole = burst == 5;
        const int arrived =
            whole ? layout.body_length() : static_cast<int>(random.below(layout.body_length()));
        const symbol_vector symbols = round_symbols(bytes, fields.rate(), round);
        const std::vector<float> noises(arrived, 0.1F);
        const heard_round heard(fields, round, &symbols[long_preamble_length], noises.data(),
                                arrived);

        received_packet packet;
        combiner.decode(heard, packet);
        if (packet.status == packet_status::bad_crc) {
            combiner.decode_other_way(heard, packet);
        }
        require(!whole || packet.status != packet_status::bad_crc, "a whole round is enough");
        if (packet.status == packet_status::good) {
            require(packet.payload == sent[0] || packet.payload == sent[1], "nothing is mixed");
            require(packet.payload != delivered, "nothing is delivered twice running");
            delivered = packet.payload;
        } else if (packet.status == packet_status::bad_crc) {
            combiner.keep(heard);
        }
    }
}

} // namespace

/// The optional argument is the number of seeds.
int main(int argc, char** argv) {
    const int seeds = argc > 1 ? std::atoi(argv[1]) : 40;
    for (int seed = 0; seed < seeds; ++seed) {
        dice random(seed);
        for (int count = 0; count < 500; ++count) {
            parse_any_bits(random);
        }
        receive_forged_headers(random);
        for (int count = 0; count < 10; ++count) {
            combine_any_rounds(random);
        }
    }
}
