#include "../codec/refuse.h"
#include "batched.h"
#include "noise_tracker.h"
#include "not_bits_report.h"
#include "symbol_tags.h"

#include <gnuradio/nupga/modulation.h>

#include <atomic>

namespace gr::nupga {

namespace {

/// A block that reads input_items for each output_items that it writes: one symbol's worth.
class symbol_block : public batched<gr::sync_block> {
public:
    int fixed_rate_ninput_to_noutput(int input_items) override {
        return input_items / d_input_items * d_output_items;
    }

    int fixed_rate_noutput_to_ninput(int output_items) override {
        return output_items / d_output_items * d_input_items;
    }

    void forecast(int output_items, gr_vector_int& required) override {
        std::fill(required.begin(), required.end(), fixed_rate_noutput_to_ninput(output_items));
    }

    int general_work(int output_items, gr_vector_int& /*input_items*/,
                     gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override {
        const int symbols = work(output_items / d_output_items, inputs, outputs);
        d_tags.move(*this, symbols);
        consume_each(symbols * d_input_items);
        return nobody_reads() ? WORK_DONE : symbols * d_output_items;
    }

protected:
    symbol_block(int input_items, int output_items, const std::string& length_tag)
        : d_input_items(input_items), d_output_items(output_items),
          d_tags(input_items, output_items, length_tag) {
        set_output_multiple(output_items);
        set_ratio(output_items, input_items);
        set_tag_propagation_policy(TPP_DONT);
        request_output_buffer(buffered_samples);
    }

private:
    int d_input_items;
    int d_output_items;
    symbol_tags d_tags;
};

class modulator_bc_impl : public modulator_bc, public symbol_block {
public:
    modulator_bc_impl(const constellation& points, const std::string& length_tag)
        : gr::sync_block("nupga_modulator", io_signature::make(1, 1, 1),
                         io_signature::make(1, 1, sizeof(gr_complex))),
          symbol_block(points.bits_per_symbol(), 1, length_tag), d_points(points) {}

    int work(int symbols, gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override {
        const auto* bits = static_cast<const std::uint8_t*>(inputs[0]);
        d_not_bits.check(*d_logger, bits, std::size_t{1} * symbols * d_points.bits_per_symbol());
        d_points.map(bits, static_cast<gr_complex*>(outputs[0]), symbols);
        return symbols;
    }

private:
    constellation d_points;
    not_bits_report d_not_bits;
};

class demodulator_cf_impl : public demodulator_cf, public symbol_block {
public:
    demodulator_cf_impl(const constellation& points, std::optional<double> noise_variance,
                        const std::string& length_tag)
        : gr::sync_block("nupga_demodulator", io_signature::make(1, 2, sizeof(gr_complex)),
                         io_signature::make(1, 1, sizeof(float))),
          symbol_block(1, points.bits_per_symbol(), length_tag), d_points(points),
          d_given(checked(noise_variance)), d_estimate(d_tracker.variance()) {
        request_input_buffer(buffered_samples / points.bits_per_symbol());
    }

    double noise_variance() const override {
        const double given = d_given;
        return std::isnan(given) ? d_estimate.load() : given;
    }

    void set_noise_variance(std::optional<double> noise_variance) override {
        d_given = checked(noise_variance);
    }

    int work(int symbols, gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override {
        const auto* received = static_cast<const gr_complex*>(inputs[0]);
        const auto* gains = inputs.size() > 1 ? static_cast<const gr_complex*>(inputs[1]) : nullptr;
        auto* llrs = static_cast<float*>(outputs[0]);
        if (const double given = d_given; !std::isnan(given)) {
            d_points.demap(received, gains, symbols, static_cast<float>(given), llrs);
            return symbols;
        }
        for (std::size_t done = 0, count = 0; done < static_cast<std::size_t>(symbols);
             done += count) {
            count = std::min(symbols - done, d_tracker.room());
            const gr_complex* own_gains = gains != nullptr ? gains + done : nullptr;
            d_points.demap(received + done, own_gains, count, d_tracker.variance(),
                           llrs + done * d_points.bits_per_symbol());
            d_tracker.take(d_points, received + done, own_gains, count);
        }
        d_estimate = d_tracker.variance();
        return symbols;
    }

private:
    /// NaN stands for none.
    static double checked(std::optional<double> variance) {
        if (variance && !(*variance >= 0 && *variance < 1e30)) {
            refuse("noise_variance is ", *variance,
                   ": use the noise's power as a ratio, not in dB, or none to estimate it");
        }
        return variance.value_or(NAN);
    }

    constellation d_points;
    noise_tracker d_tracker;
    std::atomic<double> d_given;
    std::atomic<double> d_estimate;
};

class fading_channel_cc_impl : public fading_channel_cc, public batched<gr::sync_block> {
public:
    fading_channel_cc_impl(const fading_options& options, std::uint64_t seed)
        : gr::sync_block("nupga_fading_channel", io_signature::make(1, 1, sizeof(gr_complex)),
                         io_signature::make(1, 2, sizeof(gr_complex))),
          d_fading(options, seed) {
        request_output_buffer(buffered_samples);
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override {
        const auto* symbols = static_cast<const gr_complex*>(inputs[0]);
        // Without a second output, the gains wait in the first.
        auto* gains = static_cast<gr_complex*>(outputs.back());
        d_fading.take(gains, count);
        std::transform(symbols, symbols + count, gains, static_cast<gr_complex*>(outputs[0]),
                       std::multiplies<>());
        return nobody_reads() ? WORK_DONE : count;
    }

private:
    block_fading d_fading;
};

} // namespace

modulator_bc::sptr modulator_bc::make(const constellation& points, const std::string& length_tag) {
    return std::make_shared<modulator_bc_impl>(points, length_tag);
}

demodulator_cf::sptr demodulator_cf::make(const constellation& points,
                                          std::optional<double> noise_variance,
                                          const std::string& length_tag) {
    return std::make_shared<demodulator_cf_impl>(points, noise_variance, length_tag);
}

fading_channel_cc::sptr fading_channel_cc::make(const fading_options& options, std::uint64_t seed) {
    return std::make_shared<fading_channel_cc_impl>(options, seed);
}

} // namespace gr::nupga
