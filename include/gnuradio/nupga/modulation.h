#pragma once

#include <gnuradio/nupga/constellation.h>
#include <gnuradio/nupga/fading.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::nupga {

/// Reads one bit per byte and writes a symbol for each bits_per_symbol of them.
///
/// Tags move to their symbol, and those with the key length_tag then count symbols.
class NUPGA_API modulator_bc : virtual public gr::sync_block {
public:
    using sptr = std::shared_ptr<modulator_bc>;
    static sptr make(const constellation& points, const std::string& length_tag = "");
};

/// Reads symbols, and optionally their channel gains, and writes LLRs that are positive for a 1.
///
/// The symbols' tags move to their first LLR, and those with the key length_tag then count LLRs.
class NUPGA_API demodulator_cf : virtual public gr::sync_block {
public:
    using sptr = std::shared_ptr<demodulator_cf>;

    /// Without a noise variance it is estimated. Throws std::invalid_argument.
    static sptr make(const constellation& points, std::optional<double> noise_variance = {},
                     const std::string& length_tag = "");

    /// The one given, or else the latest estimate.
    [[nodiscard]] virtual double noise_variance() const = 0;
    /// Safe while running. Throws std::invalid_argument, and then changes nothing.
    virtual void set_noise_variance(std::optional<double> noise_variance) = 0;
};

/// Multiplies symbols by the gains of block fading, and writes those to the optional second output.
class NUPGA_API fading_channel_cc : virtual public gr::sync_block {
public:
    using sptr = std::shared_ptr<fading_channel_cc>;

    /// Throws std::invalid_argument.
    static sptr make(const fading_options& options = {}, std::uint64_t seed = 0);
};

} // namespace gr::nupga
