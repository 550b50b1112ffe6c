#include "checked_decoding.h"
#include "framed_block.h"
#include "packing.h"

#include <gnuradio/nupga/decoder.h>
#include <gnuradio/nupga/decoder_fb.h>

#include <mutex>

namespace gr::nupga {

namespace {

class decoder_fb_impl : public decoder_fb, public framed_block {
public:
    decoder_fb_impl(const code& polar_code, int list_size, bool adaptive, int threads,
                    const frame_options& options)
        : gr::block("nupga_decoder", io_signature::make(1, 1, sizeof(float)),
                    io_signature::make(1, 2, 1)),
          framed_block(
              {polar_code.length(),
               item_count(polar_code.payload(), options.packed, "payload", "packed"),
               // An inserted sample then adds no frame, and a lost sample loses none.
               (polar_code.length() + 1) / 2,
               frames_per_buffer(polar_code.length(), std::clamp(threads, 1, max_threads))},
              options),
          d_code(polar_code), d_adaptive(adaptive), d_threads(threads), d_packed(options.packed),
          d_list_size(list_size), d_decoder(polar_code, list_size, adaptive, threads) {
        request_input_buffer(frames_per_buffer(polar_code.length(), threads) * polar_code.length());
        keep_batches_short();
    }

    int list_size() const override {
        const std::lock_guard lock(d_mutex);
        return d_list_size;
    }

    void set_list_size(int list_size) override {
        const decoder replacement(d_code, list_size, d_adaptive, d_threads);
        const std::lock_guard lock(d_mutex);
        d_decoder = replacement;
        d_list_size = list_size;
        keep_batches_short();
    }

private:
    /// Nothing leaves the block, and it cannot be stopped, until a batch is done.
    void keep_batches_short() {
        constexpr int path_bits_per_batch = 1 << 24;
        const int frames = path_bits_per_batch / d_code.mother_length() / d_list_size;
        const int frames_to_fill_the_lanes = d_adaptive ? 32 : 2;
        limit_batch(d_threads * std::max(frames, frames_to_fill_the_lanes));
    }

    /// Decoding with a copy keeps a setter from waiting for a long batch.
    decoder current_decoder() const {
        const std::lock_guard lock(d_mutex);
        return d_decoder;
    }

    void convert(const void* in, std::uint8_t* out, std::uint8_t* verdicts, int frames) override {
        if (d_packed) {
            d_bits.resize(std::size_t{1} * frames * d_code.payload());
        }
        decoder current = current_decoder();
        d_checked.decode(current, *d_logger, static_cast<const float*>(in),
                         d_packed ? d_bits.data() : out, verdicts, frames);
        if (d_packed) {
            pack_msb_first(d_bits.data(), out, d_bits.size() / 8);
        }
    }

    code d_code;
    bool d_adaptive;
    int d_threads;
    bool d_packed;
    std::vector<std::uint8_t> d_bits;
    checked_decoding d_checked{d_code};

    mutable std::mutex d_mutex;
    int d_list_size;
    decoder d_decoder;
};

} // namespace

decoder_fb::sptr decoder_fb::make(const code& polar_code, int list_size, bool adaptive, int threads,
                                  const frame_options& options) {
    return std::make_shared<decoder_fb_impl>(polar_code, list_size, adaptive, threads, options);
}

} // namespace gr::nupga
