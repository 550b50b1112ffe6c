// Runs the blocks on seeded random codes, options and chunk sizes against the plain codec. It is
// meant for the sanitizers.

#include "codec_frames.h"
#include "random_codes.h"

#include <gnuradio/nupga/ber_sink_b.h>
#include <gnuradio/nupga/bit_source_b.h>
#include <gnuradio/nupga/channel.h>
#include <gnuradio/nupga/decoder_fb.h>
#include <gnuradio/nupga/encoder_bb.h>
#include <gnuradio/nupga/fec.h>
#include <gnuradio/top_block.h>

using namespace gr::nupga;
using namespace gr::nupga::testing;

namespace {

int draw(dice& random, int lowest, int highest) {
    return lowest + random.below(highest - lowest + 1);
}

/// Writes the items in chunks of random size, with a tag "start" at each of the given offsets.
template <class Item>
class chunked_source : public gr::sync_block {
public:
    chunked_source(std::vector<Item> items, std::vector<int> tags, dice& random)
        : gr::sync_block("source", gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(Item))),
          d_items(std::move(items)), d_tags(std::move(tags)), d_random(random.word()) {}

    int work(int room, gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& outputs) override {
        const int start = static_cast<int>(nitems_written(0));
        const int left = static_cast<int>(d_items.size()) - start;
        const int count = std::min({room, left, draw(d_random, 1, 1 << draw(d_random, 0, 14))});
        std::copy_n(d_items.begin() + start, count, static_cast<Item*>(outputs[0]));
        for (const int offset : d_tags) {
            if (offset >= start && offset < start + count) {
                add_item_tag(0, offset, pmt::intern("start"), pmt::PMT_T);
            }
        }
        return left == 0 ? WORK_DONE : count;
    }

private:
    std::vector<Item> d_items;
    std::vector<int> d_tags;
    dice d_random;
};

class byte_sink : public gr::sync_block {
public:
    byte_sink()
        : gr::sync_block("sink", gr::io_signature::make(1, 1, 1), gr::io_signature::make(0, 0, 0)) {
    }

    int work(int count, gr_vector_const_void_star& inputs,
             gr_vector_void_star& /*outputs*/) override {
        std::copy_n(static_cast<const std::uint8_t*>(inputs[0]), count, std::back_inserter(items));
        return count;
    }

    bytes items;
};

template <class Item>
bytes run_block(const gr::block_sptr& block, const std::vector<Item>& items,
                const std::vector<int>& tags, dice& random) {
    const auto graph = gr::make_top_block("test");
    const auto sink = std::make_shared<byte_sink>();
    graph->connect(std::make_shared<chunked_source<Item>>(items, tags, random), 0, block, 0);
    graph->connect(block, 0, sink, 0);
    block->set_max_noutput_items(draw(random, 1, 1 << draw(random, 0, 16)));
    graph->run();
    return sink->items;
}

bytes packed_if(bool packed, const bytes& bits) {
    if (!packed) {
        return bits;
    }
    bytes result(bits.size() / 8);
    for (std::size_t i = 0; i < bits.size(); ++i) {
        result[i / 8] |= bits[i] << (7 - i % 8);
    }
    return result;
}

bytes seeded_bits(std::uint64_t seed, int count) {
    bytes bits(count);
    random_bits(seed).take(bits.data(), bits.size());
    return bits;
}

bytes encoded(const code& polar_code, const bytes& bits) {
    const std::size_t frames = bits.size() / polar_code.payload();
    bytes sent(frames * polar_code.length());
    require(encoder(polar_code).encode(bits.data(), sent.data(), frames), "bits are binary");
    return sent;
}

bytes decoded(const code& polar_code, int list_size, const std::vector<float>& llrs) {
    const std::size_t frames = llrs.size() / polar_code.length();
    bytes bits(frames * polar_code.payload());
    decoder(polar_code, list_size).decode(llrs.data(), bits.data(), nullptr, frames);
    return bits;
}

void check_encoder(const code& polar_code, dice& random) {
    const bool packed = polar_code.payload() % 8 == 0;
    const bool packed_output = polar_code.length() % 8 == 0;
    const bytes bits = seeded_bits(random.word(), draw(random, 1, 300) * polar_code.payload());
    const auto block = encoder_bb::make(polar_code, {packed, "", "length"}, packed_output);
    require(run_block(block, packed_if(packed, bits), {0}, random) ==
                packed_if(packed_output, encoded(polar_code, bits)),
            "the encoder block agrees with the encoder");
}

void check_aligned_decoder(const code& polar_code, dice& random) {
    const int length = polar_code.length();
    std::vector<float> stream(draw(random, 0, 999));
    std::vector<float> aligned;
    std::vector<int> tags;
    for (int left = draw(random, 1, 100); left > 0; --left) {
        std::vector<float> frame(left > 1 && draw(random, 0, 2) == 0 ? draw(random, 1, length)
                                                                     : length);
        gaussian_noise(random.word()).add(frame.data(), frame.data(), frame.size(), 1);
        tags.push_back(static_cast<int>(stream.size()));
        stream.insert(stream.end(), frame.begin(), frame.end());
        if (2 * static_cast<int>(frame.size()) >= length) {
            frame.resize(length);
            aligned.insert(aligned.end(), frame.begin(), frame.end());
        }
    }
    const int list_size = 1 << draw(random, 0, 4);
    const bool packed = polar_code.payload() % 8 == 0;
    const auto block =
        decoder_fb::make(polar_code, list_size, false, draw(random, 1, 3), {packed, "start", ""});
    require(run_block(block, stream, tags, random) ==
                packed_if(packed, decoded(polar_code, list_size, aligned)),
            "the decoder block agrees with the decoder");
}

template <class Sample>
void check_link_while_it_is_changed(const code& polar_code, dice& random) {
    const int frames = draw(random, 1, 600);
    const auto channel = awgn_channel<Sample>::make(40, polar_code.rate(), random.word());
    channel->follow_code_tags(1);
    const auto sender = encoder_bb::make(polar_code);
    const auto receiver = decoder_fb::make(polar_code, 1, false, 2);
    const auto sink = ber_sink_b::make(polar_code.payload(), 0, frames);
    const std::vector<gr::block_sptr> chain{bit_source_b::make(random.word()),
                                            sender,
                                            bpsk_mod<Sample>::make(),
                                            channel,
                                            bpsk_demod<Sample>::make(40, polar_code.rate()),
                                            receiver};
    const auto graph = gr::make_top_block("link");
    for (std::size_t i = 1; i < chain.size(); ++i) {
        chain[i]->set_max_noutput_items(draw(random, 100, 5000));
        graph->connect(chain[i - 1], 0, chain[i], 0);
    }
    graph->connect(chain.front(), 0, sink, 0);
    graph->connect(receiver, 0, sink, 1);
    graph->connect(receiver, 1, sink, 2);
    // This change is sure to come before the link ends.
    sender->set_code(code(random_description(random, 9)));
    graph->start();
    for (int change = 0; change < 10; ++change) {
        sender->set_code(code(random_description(random, 9)));
        channel->set_ebn0_db(draw(random, 40, 50));
        receiver->set_list_size(1 << draw(random, 0, 3));
    }
    graph->wait();
    require(sink->frames() == frames && sink->bit_errors() == 0,
            "the link counts its frames, and no errors");
}

/// Buffers of just the announced size let AddressSanitizer see any overrun.
void check_fec_objects(const code& polar_code, dice& random) {
    const int size = draw(random, 0, 4 * polar_code.payload());
    const auto sender = make_fec_encoder(polar_code);
    require(sender->set_frame_size(size), "the encoder object takes any size");
    bytes bits = seeded_bits(random.word(), sender->get_input_size());
    bytes sent(sender->get_output_size());
    sender->generic_work(bits.data(), sent.data());
    require(sent == encoded(polar_code, bits), "the encoder object agrees with the encoder");

    const auto receiver = make_fec_decoder(polar_code, 2);
    require(receiver->set_frame_size(size), "the decoder object takes any size");
    std::vector<float> llrs(receiver->get_input_size());
    gaussian_noise(random.word()).add(llrs.data(), llrs.data(), llrs.size(), 1);
    bytes received(receiver->get_output_size());
    receiver->generic_work(llrs.data(), received.data());
    received.resize(size - size % polar_code.payload());
    require(received == decoded(polar_code, 2, llrs), "the decoder object agrees with the decoder");
}

} // namespace

int main() {
    gr::logging::singleton().set_default_level(gr::log_level::critical);
    dice random(1);
    for (int round = 0; round < 50; ++round) {
        const code polar_code(random_description(random, 9));
        check_encoder(polar_code, random);
        check_aligned_decoder(polar_code, random);
        (round % 2 == 0 ? check_link_while_it_is_changed<float>
                        : check_link_while_it_is_changed<gr_complex>)(polar_code, random);
        check_fec_objects(polar_code, random);
    }
    return 0;
}
