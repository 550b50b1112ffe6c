#include "checked_decoding.h"
#include "not_bits_report.h"

#include <gnuradio/nupga/decoder.h>
#include <gnuradio/nupga/encoder.h>
#include <gnuradio/nupga/fec.h>

#include <atomic>
#include <cmath>

namespace gr::nupga {

namespace {

template <class Coder, class Input>
Input input_of(void (Coder::*)(Input, void*));

/// It is const from GNU Radio 3.10.11 on.
using work_input = decltype(input_of(&gr::fec::generic_encoder::generic_work));

/// The quotient, never below its exact value: deployments truncate its products with a size.
double ratio_rounded_up(int numerator, int denominator) {
    const double ratio = static_cast<double>(numerator) / denominator;
    return std::fma(ratio, denominator, -numerator) < 0 ? std::nextafter(ratio, HUGE_VAL) : ratio;
}

/// The payload bits of a packet, which is what a deployment calls a frame.
///
/// Any size is accepted, because tagged and packed deployments ignore a refusal and then overrun
/// their buffers, and the others answer it by ending their thread.
class packet_size {
public:
    explicit packet_size(const code& polar_code)
        : d_code(polar_code), d_bits(polar_code.payload()) {}

    /// Returns false if the coded packet would be too large to count.
    bool resize(unsigned int bits) {
        const std::uint64_t coded = std::uint64_t{bits} * d_code.length() / d_code.payload();
        const bool fits = coded <= std::numeric_limits<int>::max();
        d_bits = fits ? static_cast<int>(bits) : d_code.payload();
        return fits;
    }

    [[nodiscard]] int bits() const { return d_bits; }
    [[nodiscard]] int whole_frames() const { return d_bits / d_code.payload(); }
    [[nodiscard]] int spare_bits() const { return d_bits % d_code.payload(); }

    /// The soft values that the spare bits stand for. Deployments add any rounding error between
    /// this and the bits to the size of the next packet, so it is the nearest number.
    [[nodiscard]] int nominal_spare_values() const {
        return static_cast<int>(std::lround(spare_bits() / d_code.rate()));
    }

    /// The fewest soft values that a deployment rounds to the spare bits: those sure to be there.
    [[nodiscard]] int sure_spare_values() const {
        return std::max(static_cast<int>((spare_bits() - 0.5) / d_code.rate()), 0);
    }

private:
    code d_code;
    std::atomic<int> d_bits;
};

class fec_encoder : public gr::fec::generic_encoder {
public:
    explicit fec_encoder(const code& polar_code)
        : generic_encoder("nupga_fec_encoder"), d_code(polar_code), d_encoder(polar_code),
          d_packet(polar_code) {}

    double rate() override { return ratio_rounded_up(d_code.length(), d_code.payload()); }
    bool set_frame_size(unsigned int bits) override { return d_packet.resize(bits); }
    int get_input_size() override { return d_packet.bits(); }
    // Filling up a last frame could overrun the buffer that a deployment sizes by rate().
    int get_output_size() override { return d_packet.whole_frames() * d_code.length(); }

    void generic_work(work_input in, void* out) override {
        const auto* bits = static_cast<const std::uint8_t*>(in);
        if (!d_encoder.encode(bits, static_cast<std::uint8_t*>(out), d_packet.whole_frames())) {
            d_not_bits.log(*d_logger, bits, d_packet.bits());
        }
        if (d_packet.spare_bits() != 0) {
            d_logger->error("the last {:d} bits of a packet of {:d} were not sent: use a multiple "
                            "of the code's payload, {:d}, or the packet encoder",
                            d_packet.spare_bits(), d_packet.bits(), d_code.payload());
        }
    }

private:
    code d_code;
    encoder d_encoder;
    packet_size d_packet;
    not_bits_report d_not_bits;
};

class fec_decoder : public gr::fec::generic_decoder {
public:
    fec_decoder(const code& polar_code, int list_size, bool adaptive)
        : generic_decoder("nupga_fec_decoder"), d_code(polar_code),
          d_decoder(polar_code, list_size, adaptive), d_packet(polar_code) {}

    double rate() override { return ratio_rounded_up(d_code.payload(), d_code.length()); }
    bool set_frame_size(unsigned int bits) override { return d_packet.resize(bits); }
    int get_output_size() override { return d_packet.bits(); }
    int get_input_size() override {
        return d_packet.whole_frames() * d_code.length() + d_packet.nominal_spare_values();
    }

    void generic_work(work_input in, void* out) override {
        const auto* llrs = static_cast<const float*>(in);
        auto* bits = static_cast<std::uint8_t*>(out);
        const int frames = d_packet.whole_frames();
        d_checked.run(d_decoder, *d_logger, llrs, nullptr, frames,
                      [&](std::uint8_t* ok) { d_decoder.decode(llrs, bits, ok, frames); });
        if (d_packet.spare_bits() != 0 || frames == 0) {
            decode_cut_frame(llrs + frames * d_code.length(), bits + frames * d_code.payload());
        }
    }

private:
    void decode_cut_frame(const float* llrs, std::uint8_t* bits) {
        d_logger->error("a packet of about {:d} soft values ends inside a frame, whose bits are "
                        "incomplete: use a multiple of the code's length, {:d}",
                        get_input_size(), d_code.length());
        std::vector<float> filled(llrs, llrs + d_packet.sure_spare_values());
        filled.resize(d_code.length());
        std::vector<std::uint8_t> payload(d_code.payload());
        d_decoder.decode(filled.data(), payload.data(), nullptr, 1);
        std::copy_n(payload.begin(), d_packet.spare_bits(), bits);
    }

    code d_code;
    decoder d_decoder;
    checked_decoding d_checked{d_code};
    packet_size d_packet;
};

} // namespace

gr::fec::generic_encoder::sptr make_fec_encoder(const code& polar_code) {
    return std::make_shared<fec_encoder>(polar_code);
}

gr::fec::generic_decoder::sptr make_fec_decoder(const code& polar_code, int list_size,
                                                bool adaptive) {
    return std::make_shared<fec_decoder>(polar_code, list_size, adaptive);
}

} // namespace gr::nupga
