#include "checked_decoding.h"
#include "framed_block.h"
#include "packing.h"

#include <gnuradio/nupga/decoder.h>
#include <gnuradio/nupga/decoder_fb.h>

namespace gr::nupga {

namespace {

/// A block shares them with the decoders of all its codes.
struct decoder_settings {
    decoder_settings(const code& polar_code, int list_size, bool adaptive, int threads, bool packed,
                     std::optional<double> max_risk)
        : list_size(list_size), adaptive(adaptive), threads(threads), packed(packed),
          max_risk(max_risk) {
        // Throws for bad settings.
        static_cast<void>(decoder(polar_code, list_size, adaptive, threads, max_risk));
    }

    /// A later code may have no CRC. The whole list then serves every frame.
    [[nodiscard]] decoder make(const code& polar_code, int size) const {
        const bool can_adapt = polar_code.crc_width() > 0 || max_risk;
        return decoder(polar_code, size, adaptive && can_adapt, threads, max_risk);
    }

    std::atomic<int> list_size;
    bool adaptive;
    int threads;
    bool packed;
    std::optional<double> max_risk;
};

/// With Soft, the first output is LLRs in place of the payload.
template <class Llr, bool Soft>
class frame_decoder : public frame_coder {
public:
    frame_decoder(const code& polar_code, std::shared_ptr<const decoder_settings> settings)
        : frame_coder(polar_code.length(), output_items_of(polar_code, settings->packed)),
          d_code(polar_code), d_settings(std::move(settings)), d_list_size(d_settings->list_size),
          d_decoder(d_settings->make(polar_code, d_list_size)), d_checked(polar_code) {}

    [[nodiscard]] int most_frames() const override {
        constexpr int path_bits_per_batch = 1 << 24;
        constexpr int more_than_any_buffer_holds = 1 << 22;
        const int frames = path_bits_per_batch / d_code.mother_length() / d_settings->list_size;
        const int frames_to_fill_the_lanes = d_settings->adaptive ? 32 : 2;
        return d_settings->threads *
               std::clamp(frames, frames_to_fill_the_lanes, more_than_any_buffer_holds);
    }

    void convert(const void* in, const places& out, int frames, gr::logger& logger) override {
        if (const int wanted = d_settings->list_size; wanted != d_list_size) {
            d_decoder = d_settings->make(d_code, wanted);
            d_list_size = wanted;
        }
        const auto* llrs = static_cast<const Llr*>(in);
        auto* bits = static_cast<std::uint8_t*>(out[0]);
        if (d_settings->packed || Soft) {
            d_bits.resize(std::size_t{1} * frames * d_code.payload());
            bits = d_bits.data();
        }
        const auto decode = [&](std::uint8_t* ok) {
            if constexpr (std::is_same_v<Llr, float>) {
                if (Soft || out[2] != nullptr) {
                    d_risks.resize(frames);
                    d_decoder.decode_with_risk(
                        llrs, bits, ok,
                        out[2] != nullptr ? static_cast<float*>(out[2]) : d_risks.data(),
                        Soft ? static_cast<float*>(out[0]) : nullptr, frames);
                    return;
                }
            }
            d_decoder.decode(llrs, bits, ok, frames);
        };
        d_checked.run(d_decoder, logger, llrs, static_cast<std::uint8_t*>(out[1]), frames, decode);
        if (d_settings->packed) {
            pack_msb_first(bits, static_cast<std::uint8_t*>(out[0]), d_bits.size() / 8);
        }
    }

private:
    static int output_items_of(const code& polar_code, bool packed) {
        if (Soft && packed) {
            refuse("packed is set, but soft output is floats: turn it off");
        }
        return Soft ? polar_code.length()
                    : item_count(polar_code.payload(), packed, "payload", "packed");
    }

    code d_code;
    std::shared_ptr<const decoder_settings> d_settings;
    int d_list_size;
    decoder d_decoder;
    checked_decoding d_checked;
    std::vector<std::uint8_t> d_bits;
    std::vector<float> d_risks;
};

/// Block is the public class.
template <class Block, class Llr, bool Soft>
class decoder_impl : public Block, public framed_block {
public:
    decoder_impl(const code& polar_code, const frame_options& options,
                 const std::shared_ptr<decoder_settings>& settings)
        : gr::block("nupga_decoder", io_signature::make(1, 1, sizeof(Llr)),
                    io_signature::makev(1, reads_floats ? 3 : 2, output_sizes())),
          framed_block(
              {frame_role::decoder, options, options.packed ? 8 : 1, settings->threads}, polar_code,
              [settings](const stream_code& next) {
                  return std::make_unique<frame_decoder<Llr, Soft>>(next.of_frames(), settings);
              }),
          d_settings(settings) {}

    int list_size() const override { return d_settings->list_size; }

    void set_list_size(int list_size) override {
        // Throws for a bad size.
        static_cast<void>(d_settings->make(current_code(), list_size));
        d_settings->list_size = list_size;
    }

private:
    static constexpr bool reads_floats = std::is_same_v<Llr, float>;

    static std::vector<int> output_sizes() {
        return reads_floats ? std::vector<int>{Soft ? 4 : 1, 1, 4} : std::vector<int>{1, 1};
    }

    std::shared_ptr<decoder_settings> d_settings;
};

template <class Block, class Llr, bool Soft>
typename Block::sptr make_decoder(const code& polar_code, int list_size, bool adaptive, int threads,
                                  const frame_options& options, std::optional<double> max_risk) {
    return std::make_shared<decoder_impl<Block, Llr, Soft>>(
        polar_code, options,
        std::make_shared<decoder_settings>(polar_code, list_size, adaptive, threads, options.packed,
                                           max_risk));
}

} // namespace

decoder_fb::sptr decoder_fb::make(const code& polar_code, int list_size, bool adaptive, int threads,
                                  const frame_options& options, std::optional<double> max_risk) {
    return make_decoder<decoder_fb, float, false>(polar_code, list_size, adaptive, threads, options,
                                                  max_risk);
}

decoder_bb::sptr decoder_bb::make(const code& polar_code, int list_size, bool adaptive, int threads,
                                  const frame_options& options) {
    return make_decoder<decoder_bb, std::int8_t, false>(polar_code, list_size, adaptive, threads,
                                                        options, {});
}

soft_decoder_ff::sptr soft_decoder_ff::make(const code& polar_code, int list_size, bool adaptive,
                                            int threads, const frame_options& options,
                                            std::optional<double> max_risk) {
    return make_decoder<soft_decoder_ff, float, true>(polar_code, list_size, adaptive, threads,
                                                      options, max_risk);
}

} // namespace gr::nupga
