#pragma once

#include "half_symbols.h"
#include "path.h"

namespace gr::nupga::modem {

/// A burst's paths and noise along it, and the residual that they and its symbols leave
/// unexplained.
class channel_estimate {
public:
    /// Finds the paths in the burst's first symbols, which are known. The filter has half_bins
    /// bins.
    channel_estimate(half_symbols heard, const packets::bit_vector& known, spectral_filter& shaper);

    /// Takes new beliefs, which may reach further, and works out the residual. Beyond the earlier
    /// ones, each path has its last gain.
    void expect(symbol_beliefs beliefs);
    /// Fits each path's gains to the residual. What it learns of delays, clock and carrier takes
    /// effect at the next expect().
    void track();
    /// If the paths seem to do nothing but turn together, tracks only that from now on.
    void hold_still(int known_length);
    /// Lets each path fade by itself again.
    void release() { d_still_gains.clear(); }
    /// Adds a path if the residual shows one.
    bool add_path();
    void set_tracks(const std::vector<gain_track>& tracks);
    void set_noises(const std::vector<float>& noises);

    [[nodiscard]] const symbol_beliefs& beliefs() const { return d_beliefs; }
    [[nodiscard]] const std::vector<path>& paths() const { return d_paths; }
    [[nodiscard]] finger heard_by(const path& way) const { return finger_of(d_heard.values, way); }
    [[nodiscard]] finger residual_by(const path& way) const { return finger_of(d_residual, way); }
    /// The noise at a knot, and what the errors of the gains add to it.
    [[nodiscard]] float noise_at(int knot) const { return d_noises[knot]; }
    [[nodiscard]] float gain_error_at(int knot) const;

    [[nodiscard]] const path& strongest() const;
    /// Of all paths together, in the stream's own scale.
    [[nodiscard]] double amplitude() const { return std::sqrt(power()) * d_heard.unit; }
    /// The same as a power, on the scale of the gains.
    [[nodiscard]] double power() const;
    /// How far the carrier was off, in cycles a symbol.
    [[nodiscard]] double carrier_error() const { return d_frequency / two_pi; }
    [[nodiscard]] std::vector<burst_echo> echoes() const;

private:
    /// Sums for a straight line through how late the symbols come.
    struct lateness;
    /// What the residual says of a path at each knot.
    struct path_readings;

    [[nodiscard]] int length() const { return d_beliefs.length(); }
    [[nodiscard]] finger finger_of(const complex_vector& halves, const path& way) const;
    [[nodiscard]] double position_of(const path& way) const;
    void apply_corrections();
    void lay(path& way, complex_vector& arrivals) const;
    void subtract(const complex_vector& arrivals, const std::vector<complex>& gains);
    [[nodiscard]] path_readings read_path(const path& way) const;
    [[nodiscard]] lateness lateness_of(const path& way, const path_readings& read) const;
    void set_track(std::size_t index, gain_track track);
    void track_together(const std::vector<path_readings>& all);
    void measure_noise();

    half_symbols d_heard;
    spectral_filter& d_shaper;
    /// The share of a pulse's power that falls on other symbols. Only whitening causes any.
    float d_spill = 0;
    symbol_beliefs d_beliefs;
    std::vector<path> d_paths;
    /// Each path's gain but for their common phase, while they are held still.
    std::vector<complex> d_still_gains;
    std::vector<float> d_noises;
    /// The believed symbols as half symbols, and as each path would bring them at a gain of 1.
    complex_vector d_shaped;
    std::vector<complex_vector> d_arrivals;
    complex_vector d_residual;
    /// The clock's error, and the carrier's in radians a symbol.
    double d_stretch = 0;
    double d_frequency = 0;
    /// What the next expect() adds to the stretch and the delays.
    double d_stretch_step = 0;
    std::vector<double> d_delay_steps;
};

} // namespace gr::nupga::modem
