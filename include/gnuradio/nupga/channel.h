#pragma once

#include <gnuradio/nupga/api.h>
#include <gnuradio/sync_block.h>

#include <cstdint>

namespace gr::nupga {

/// Reads one bit per byte, the lowest, and writes +1 for a one and -1 for a zero.
template <class Sample>
class NUPGA_API bpsk_mod : virtual public gr::sync_block {
public:
    using sptr = std::shared_ptr<bpsk_mod>;
    static sptr make();
};

/// A block that is set by Eb/N0 and by the payload bits per sample, for samples of unit energy.
///
/// The setters are safe while running. They throw std::invalid_argument, and then change nothing.
class NUPGA_API snr_block : virtual public gr::sync_block {
public:
    [[nodiscard]] virtual double ebn0_db() const = 0;
    [[nodiscard]] virtual double rate() const = 0;
    /// Infinity means no noise.
    virtual void set_ebn0_db(double ebn0_db) = 0;
    virtual void set_rate(double rate) = 0;

    /// Es/N0 is the rate times Eb/N0. The setter keeps the rate.
    [[nodiscard]] virtual double esn0_db() const = 0;
    virtual void set_esn0_db(double esn0_db) = 0;

    /// From each tag of a code_block on, the rate is that of its code times this. 0 ends that.
    virtual void follow_code_tags(int bits_per_sample) = 0;
};

/// Adds Gaussian noise of variance 1 / (2 Es/N0) to each real component. A seed gives the same
/// noise however the scheduler cuts the stream.
template <class Sample>
class NUPGA_API awgn_channel : virtual public snr_block {
public:
    using sptr = std::shared_ptr<awgn_channel>;
    static sptr make(double ebn0_db, double rate, std::uint64_t seed = 0);
};

/// Reads BPSK samples and writes LLRs: 4 Es/N0 times the real part.
template <class Sample>
class NUPGA_API bpsk_demod : virtual public snr_block {
public:
    using sptr = std::shared_ptr<bpsk_demod>;
    static sptr make(double ebn0_db, double rate);
};

using bpsk_mod_bf = bpsk_mod<float>;
using bpsk_mod_bc = bpsk_mod<gr_complex>;
using awgn_channel_ff = awgn_channel<float>;
using awgn_channel_cc = awgn_channel<gr_complex>;
using bpsk_demod_ff = bpsk_demod<float>;
using bpsk_demod_cf = bpsk_demod<gr_complex>;

} // namespace gr::nupga
