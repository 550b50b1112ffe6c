#include "framed_block.h"
#include "not_bits_report.h"
#include "packing.h"

#include <gnuradio/nupga/encoder.h>
#include <gnuradio/nupga/encoder_bb.h>

namespace gr::nupga {

namespace {

class frame_encoder : public frame_coder {
public:
    frame_encoder(const code& polar_code, bool packed_input, bool packed_output)
        : frame_coder(item_count(polar_code.payload(), packed_input, "payload", "packed"),
                      item_count(polar_code.length(), packed_output, "length", "packed_output")),
          d_code(polar_code), d_encoder(polar_code), d_packed_input(packed_input),
          d_packed_output(packed_output) {}

    void convert(const void* in, const places& outputs, int frames, gr::logger& logger) override {
        auto* out = static_cast<std::uint8_t*>(outputs[0]);
        const auto* bits = static_cast<const std::uint8_t*>(in);
        const std::size_t bit_count = std::size_t{1} * frames * d_code.payload();
        if (d_packed_input) {
            d_bits.resize(bit_count);
            unpack_msb_first(bits, d_bits.data(), bit_count / 8);
            bits = d_bits.data();
        }
        if (d_packed_output) {
            d_sent.resize(std::size_t{1} * frames * d_code.length());
        }
        if (!d_encoder.encode(bits, d_packed_output ? d_sent.data() : out, frames)) {
            d_not_bits.log(logger, bits, bit_count);
        }
        if (d_packed_output) {
            pack_msb_first(d_sent.data(), out, d_sent.size() / 8);
        }
    }

private:
    code d_code;
    encoder d_encoder;
    bool d_packed_input;
    bool d_packed_output;
    not_bits_report d_not_bits;
    std::vector<std::uint8_t> d_bits;
    std::vector<std::uint8_t> d_sent;
};

class encoder_bb_impl : public encoder_bb, public framed_block {
public:
    encoder_bb_impl(const code& polar_code, const frame_options& options, bool packed_output)
        : gr::block("nupga_encoder", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          framed_block({frame_role::encoder, options, packed_output ? 8 : 1}, polar_code,
                       [packed = options.packed, packed_output](const stream_code& next) {
                           return std::make_unique<frame_encoder>(next.of_frames(), packed,
                                                                  packed_output);
                       }) {}
};

} // namespace

encoder_bb::sptr encoder_bb::make(const code& polar_code, const frame_options& options,
                                  bool packed_output) {
    return std::make_shared<encoder_bb_impl>(polar_code, options, packed_output);
}

} // namespace gr::nupga
