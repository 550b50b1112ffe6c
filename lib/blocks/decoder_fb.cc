#include "checked_decoding.h"
#include "framed_block.h"
#include "packing.h"

#include <gnuradio/nupga/decoder.h>
#include <gnuradio/nupga/decoder_fb.h>

#include <mutex>

namespace gr::nupga {

namespace {

struct decoder_settings {
    code polar_code;
    int list_size;
    bool adaptive;
    int threads;
    frame_options options;
    std::optional<double> max_risk;

    [[nodiscard]] decoder make() const {
        return decoder(polar_code, list_size, adaptive, threads, max_risk);
    }

    [[nodiscard]] int buffered_frames() const {
        return frames_per_buffer(polar_code.length(), std::clamp(threads, 1, max_threads));
    }
};

/// Block is the public class. With Soft, the first output is LLRs in place of the payload.
template <class Block, class Llr, bool Soft>
class decoder_impl : public Block, public framed_block {
public:
    explicit decoder_impl(const decoder_settings& settings)
        : gr::block("nupga_decoder", io_signature::make(1, 1, sizeof(Llr)),
                    io_signature::makev(1, reads_floats ? 3 : 2, output_sizes())),
          framed_block({settings.polar_code.length(), output_items(settings),
                        // An inserted sample then adds no frame, and a lost sample loses none.
                        (settings.polar_code.length() + 1) / 2, settings.buffered_frames()},
                       settings.options),
          d_payload(settings.polar_code.payload()), d_packed(settings.options.packed),
          d_checked(settings.polar_code), d_settings(settings), d_decoder(settings.make()) {
        request_input_buffer(settings.buffered_frames() * settings.polar_code.length());
        keep_batches_short();
    }

    int list_size() const override {
        const std::lock_guard lock(d_mutex);
        return d_settings.list_size;
    }

    void set_list_size(int list_size) override {
        const std::lock_guard lock(d_mutex);
        decoder_settings changed = d_settings;
        changed.list_size = list_size;
        d_decoder = changed.make();
        d_settings = changed;
        keep_batches_short();
    }

private:
    static constexpr bool reads_floats = std::is_same_v<Llr, float>;

    static std::vector<int> output_sizes() {
        return reads_floats ? std::vector<int>{Soft ? 4 : 1, 1, 4} : std::vector<int>{1, 1};
    }

    static int output_items(const decoder_settings& settings) {
        if (Soft && settings.options.packed) {
            refuse("packed is set, but soft output is floats: turn it off");
        }
        return Soft ? settings.polar_code.length()
                    : item_count(settings.polar_code.payload(), settings.options.packed, "payload",
                                 "packed");
    }

    /// Nothing leaves the block, and it cannot be stopped, until a batch is done.
    void keep_batches_short() {
        constexpr int path_bits_per_batch = 1 << 24;
        const int frames =
            path_bits_per_batch / d_settings.polar_code.mother_length() / d_settings.list_size;
        const int frames_to_fill_the_lanes = d_settings.adaptive ? 32 : 2;
        limit_batch(d_settings.threads * std::max(frames, frames_to_fill_the_lanes));
    }

    /// Decoding with a copy keeps a setter from waiting for a long batch.
    decoder current_decoder() const {
        const std::lock_guard lock(d_mutex);
        return d_decoder;
    }

    void convert(const void* in, const places& out, int frames) override {
        const auto* llrs = static_cast<const Llr*>(in);
        auto* bits = static_cast<std::uint8_t*>(out[0]);
        if (d_packed || Soft) {
            d_bits.resize(d_payload * frames);
            bits = d_bits.data();
        }
        decoder current = current_decoder();
        const auto decode = [&](std::uint8_t* ok) {
            if constexpr (reads_floats) {
                if (Soft || out[2] != nullptr) {
                    d_risks.resize(frames);
                    current.decode_with_risk(llrs, bits, ok,
                                             out[2] != nullptr ? static_cast<float*>(out[2])
                                                               : d_risks.data(),
                                             Soft ? static_cast<float*>(out[0]) : nullptr, frames);
                    return;
                }
            }
            current.decode(llrs, bits, ok, frames);
        };
        d_checked.run(current, *d_logger, llrs, static_cast<std::uint8_t*>(out[1]), frames, decode);
        if (d_packed) {
            pack_msb_first(bits, static_cast<std::uint8_t*>(out[0]), d_bits.size() / 8);
        }
    }

    std::size_t d_payload;
    bool d_packed;
    checked_decoding d_checked;
    std::vector<std::uint8_t> d_bits;
    std::vector<float> d_risks;

    mutable std::mutex d_mutex;
    decoder_settings d_settings;
    decoder d_decoder;
};

} // namespace

decoder_fb::sptr decoder_fb::make(const code& polar_code, int list_size, bool adaptive, int threads,
                                  const frame_options& options, std::optional<double> max_risk) {
    return std::make_shared<decoder_impl<decoder_fb, float, false>>(
        decoder_settings{polar_code, list_size, adaptive, threads, options, max_risk});
}

decoder_bb::sptr decoder_bb::make(const code& polar_code, int list_size, bool adaptive, int threads,
                                  const frame_options& options) {
    return std::make_shared<decoder_impl<decoder_bb, std::int8_t, false>>(
        decoder_settings{polar_code, list_size, adaptive, threads, options, {}});
}

soft_decoder_ff::sptr soft_decoder_ff::make(const code& polar_code, int list_size, bool adaptive,
                                            int threads, const frame_options& options,
                                            std::optional<double> max_risk) {
    return std::make_shared<decoder_impl<soft_decoder_ff, float, true>>(
        decoder_settings{polar_code, list_size, adaptive, threads, options, max_risk});
}

} // namespace gr::nupga
