#pragma once

#include "matched_filter.h"
#include "whitener.h"

#include <gnuradio/fft/fft.h>

namespace gr::nupga::modem {

/// The search leaves out the sync word's first symbols, into which a strong burst just before
/// rings.
constexpr int sync_guard = 2;

/// Where a sync word may be.
struct sync_candidate {
    /// The position of its first symbol.
    double start;
    /// In cycles a symbol.
    double carrier_offset;
    /// The share of the power there that the sync word explains.
    double strength;
    /// What the samples there needed.
    cleaning depth;
};

/// Correlates the stream with the sync word at a bank of carrier offsets, a window at a time.
class sync_detector {
public:
    /// The symbols in which a window's sync word may start. They are fewer than those of any burst,
    /// so a window has one at most, and a burst's end is never before its window's.
    static constexpr int window_length = 256;

    sync_detector(matched_filter& filter, whitener& whitener, double max_carrier_offset);

    void set_max_carrier_offset(double max_carrier_offset);

    /// The position up to which the search of the window at `first` reads.
    [[nodiscard]] double reads_until(double first) const;
    /// The window's few best candidates, the best one last.
    std::vector<sync_candidate> search(double first);

private:
    /// Offsets that are close enough to share the matched filter's output.
    struct band {
        double centre;
        std::vector<double> offsets;
        std::vector<complex_vector> patterns;
    };

    complex_vector pattern_at(double carrier_offset);
    /// Fills d_halves, and transforms them.
    void read_window(const band& part, double first, cleaning depth);
    bool spectrum_has_peak();
    sync_candidate best_in(const band& part, double first);
    void correlate(const band& part);
    void measure_energies();

    matched_filter& d_filter;
    whitener& d_whitener;
    fft::fft_complex_fwd d_forward;
    fft::fft_complex_rev d_inverse;
    std::vector<band> d_bands;
    /// The matched filter's output, twice a symbol.
    complex_vector d_halves;
    float_vector d_spectrum;
    /// The squared correlation at each place: for each of a band's offsets, and the largest.
    std::vector<float_vector> d_powers;
    float_vector d_best_powers;
    float_vector d_energies;
};

} // namespace gr::nupga::modem
