#include "../codec/refuse.h"
#include "batched.h"
#include "code_tags.h"

#include <gnuradio/nupga/channel.h>
#include <gnuradio/nupga/random.h>

#include <atomic>
#include <cmath>
#include <utility>

namespace gr::nupga {

namespace {

constexpr double lowest_db = -100;
constexpr double lowest_rate = 1e-9;
constexpr double highest_rate = 64;

/// Keeps LLRs finite when there is no noise: infinity times a zero sample would be NaN.
constexpr double highest_llr_scale = 1e10;

template <class Sample>
constexpr std::size_t floats_in = sizeof(Sample) / sizeof(float);

template <class Item>
io_signature::sptr one_stream_of() {
    return io_signature::make(1, 1, sizeof(Item));
}

template <class Sample>
class bpsk_mod_impl : public bpsk_mod<Sample>, public batched<gr::sync_block> {
public:
    bpsk_mod_impl()
        : gr::sync_block("nupga_bpsk_mod", one_stream_of<std::uint8_t>(), one_stream_of<Sample>()) {
        request_output_buffer(buffered_samples);
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override {
        const auto* bits = static_cast<const std::uint8_t*>(inputs[0]);
        std::transform(bits, bits + count, static_cast<Sample*>(outputs[0]),
                       [](std::uint8_t bit) { return static_cast<float>(2 * (bit & 1) - 1); });
        return nobody_reads() ? WORK_DONE : count;
    }
};

class snr_block_impl : virtual public snr_block, public batched<gr::sync_block> {
public:
    double ebn0_db() const override { return d_ebn0_db; }
    double rate() const override { return d_rate; }
    double esn0_db() const override { return d_ebn0_db + 10 * std::log10(d_rate.load()); }
    void set_ebn0_db(double ebn0_db) override { d_ebn0_db = checked_db("ebn0_db", ebn0_db); }
    void set_rate(double rate) override { d_rate = checked_rate(rate); }

    void set_esn0_db(double esn0_db) override {
        d_ebn0_db = checked_db("esn0_db", esn0_db) - 10 * std::log10(d_rate.load());
    }

    void follow_code_tags(int bits_per_sample) override {
        if (bits_per_sample < 0 || bits_per_sample > highest_rate) {
            refuse("bits_per_sample is ", bits_per_sample, ": use 0 to ", highest_rate);
        }
        d_bits_per_sample = bits_per_sample;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override {
        int done = 0;
        if (const int bits = d_bits_per_sample; bits > 0) {
            get_tags_in_window(d_tags, 0, 0, count, code_key());
            for (const gr::tag_t& tag : d_tags) {
                if (const auto sizes = sizes_in(tag.value)) {
                    const int place = static_cast<int>(tag.offset - nitems_read(0));
                    convert(inputs[0], outputs[0], std::exchange(done, place), place);
                    d_rate = static_cast<double>(sizes->payload) / sizes->length * bits;
                }
            }
        }
        convert(inputs[0], outputs[0], done, count);
        return nobody_reads() ? WORK_DONE : count;
    }

protected:
    snr_block_impl(double ebn0_db, double rate)
        : d_ebn0_db(checked_db("ebn0_db", ebn0_db)), d_rate(checked_rate(rate)) {
        request_input_buffer(buffered_samples);
        request_output_buffer(buffered_samples);
    }

    [[nodiscard]] double esn0() const { return d_rate * std::pow(10.0, d_ebn0_db / 10); }

private:
    /// Works on the samples from first up to last.
    virtual void convert(const void* in, void* out, int first, int last) = 0;

    static double checked_db(const char* name, double ratio_db) {
        if (!(ratio_db >= lowest_db)) {
            refuse(name, " is ", ratio_db, ": use ", lowest_db, " or more, or inf for no noise");
        }
        return ratio_db;
    }

    static double checked_rate(double rate) {
        if (!(rate >= lowest_rate && rate <= highest_rate)) {
            refuse("rate is ", rate, ": use the payload bits per sample, such as code.rate, from ",
                   lowest_rate, " to ", highest_rate);
        }
        return rate;
    }

    std::atomic<double> d_ebn0_db;
    std::atomic<double> d_rate;
    std::atomic<int> d_bits_per_sample = 0;
    std::vector<gr::tag_t> d_tags;
};

template <class Sample>
class awgn_channel_impl : public awgn_channel<Sample>, public snr_block_impl {
public:
    awgn_channel_impl(double ebn0_db, double rate, std::uint64_t seed)
        : gr::sync_block("nupga_awgn_channel", one_stream_of<Sample>(), one_stream_of<Sample>()),
          snr_block_impl(ebn0_db, rate), d_noise(seed) {}

private:
    void convert(const void* in, void* out, int first, int last) override {
        const std::size_t start = first * floats_in<Sample>;
        d_noise.add(static_cast<const float*>(in) + start, static_cast<float*>(out) + start,
                    (last - first) * floats_in<Sample>,
                    static_cast<float>(std::sqrt(0.5 / esn0())));
    }

    gaussian_noise d_noise;
};

template <class Sample>
class bpsk_demod_impl : public bpsk_demod<Sample>, public snr_block_impl {
public:
    bpsk_demod_impl(double ebn0_db, double rate)
        : gr::sync_block("nupga_bpsk_demod", one_stream_of<Sample>(), one_stream_of<float>()),
          snr_block_impl(ebn0_db, rate) {}

private:
    void convert(const void* in, void* out, int first, int last) override {
        const auto scale = static_cast<float>(std::min(4 * esn0(), highest_llr_scale));
        const auto* samples = static_cast<const Sample*>(in);
        std::transform(samples + first, samples + last, static_cast<float*>(out) + first,
                       [scale](Sample sample) { return scale * std::real(sample); });
    }
};

} // namespace

template <class Sample>
typename bpsk_mod<Sample>::sptr bpsk_mod<Sample>::make() {
    return std::make_shared<bpsk_mod_impl<Sample>>();
}

template <class Sample>
typename awgn_channel<Sample>::sptr awgn_channel<Sample>::make(double ebn0_db, double rate,
                                                               std::uint64_t seed) {
    return std::make_shared<awgn_channel_impl<Sample>>(ebn0_db, rate, seed);
}

template <class Sample>
typename bpsk_demod<Sample>::sptr bpsk_demod<Sample>::make(double ebn0_db, double rate) {
    return std::make_shared<bpsk_demod_impl<Sample>>(ebn0_db, rate);
}

template class bpsk_mod<float>;
template class bpsk_mod<gr_complex>;
template class awgn_channel<float>;
template class awgn_channel<gr_complex>;
template class bpsk_demod<float>;
template class bpsk_demod<gr_complex>;

} // namespace gr::nupga
