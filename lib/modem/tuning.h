#pragma once

// Every threshold and model by which the receiver decides something, stage by stage. Powers are
// ratios, not decibels. Lengths are in symbols.

#include <array>
#include <cstddef>

namespace gr::nupga::modem {

/// How unsteady a carrier is taken to be, as standard deviations.
struct carrier_model {
    /// Of the phase's random walk, in degrees a symbol.
    double phase_noise;
    /// Of the drift, in cycles a symbol squared.
    double drift;
};

/// The carriers to try, in cycles and symbols. The frequency is that of the known symbols.
struct carrier_range {
    double max_frequency;
    double max_drift;
};

} // namespace gr::nupga::modem

namespace gr::nupga::modem::tuning {

namespace pulses {
/// The mean fourth power over the squared mean power. Noise has 2 +- 0.05, and bursts less.
constexpr double min_kurtosis = 2.4;
/// The level is the median of this many blocks of this length. Shorter pulses do not move it.
constexpr int level_blocks = 5;
constexpr double level_block_length = 16;
/// A level within this factor of the whole stretch's is taken for the same.
constexpr float level_tolerance = 2;
/// A sample this far above the level is blanked. Noise reaches it once in a thousand.
constexpr float threshold = 7;
/// A level this far above the burst's is another transmitter, and no fade or step of the gain.
constexpr float foreign_level = 20;
} // namespace pulses

namespace tones {
/// The search looks for tones if its strongest bin is this far above the mean. Half of the bins are
/// in the band, and noise gets there in one window of 3000.
constexpr float min_peak_in_search = 28;
constexpr std::size_t max_count = 6;
/// A tone's amplitude is read in blocks of this length, and smoothed over this many at least.
constexpr double block_length = 8;
constexpr double min_smoothing = 2;
/// A reading that is off by this many variances means that the tone has been keyed.
constexpr double jump = 16;
/// The floor around a tone is the median of this many bins on either side. Echoes make a comb of a
/// burst's spectrum, so it rises to the mean of the nearer ones, by this factor at most.
constexpr int floor_reach = 32;
constexpr int comb_reach = 14;
constexpr double max_comb_factor = 2;
} // namespace tones

namespace whitening {
/// Parts of the spectrum are weighed down from the first of these factors above its median, and
/// fully from the second. Nothing is done unless some part reaches the second.
constexpr float onset = 1.2;
constexpr float full = 2.2;
/// A body is taken to have this many times the SNR that its rate needs by Shannon's limit.
constexpr double snr_factor = 3;
} // namespace whitening

namespace steps {
/// A step of the level must be this large, and this much likelier than none, as a logarithm.
constexpr double min_ratio = 1.25;
constexpr double min_evidence = 12;
/// Half of it must show within this length on either side, or it is a fade.
constexpr int abruptness = 48;
constexpr int min_length = 12;
constexpr int max_depth = 2;
} // namespace steps

namespace search {
/// In cycles a symbol. Midway between two offsets the correlation loses 1.2 dB.
constexpr double max_offset_step = 1.0 / 224;
constexpr double max_band_width = 0.1;
/// At Es/N0 = -5.5 dB a sync word's strength is 0.2 +- 0.05, and noise has 1/128 on average.
constexpr double min_strength = 0.07;
/// No signal, however odd, can cost more than this many tries a window.
constexpr std::size_t max_candidates = 3;
} // namespace search

namespace header {
/// The detector's offset is wrong by half its step, and by what the noise adds.
constexpr carrier_range range{0.004, 0};
constexpr carrier_model model{0.25, 1e-6};
/// Carriers to decode the header with: how many, how far apart in cycles a symbol, and how much
/// less likely than the best.
constexpr std::size_t max_tries = 3;
constexpr double min_try_distance = 5e-4;
constexpr double max_try_handicap = 6;
/// Correlations with the known bits. At Es/N0 = -5.5 dB, a sync word has 0.60 +- 0.05 and a
/// preamble 0.60 +- 0.03.
constexpr double min_sync_agreement = 0.42;
constexpr double min_agreement = 0.5;
constexpr double sure_sync_agreement = 0.7;
/// A sync word of this strength is worth the equalizer. Noise has one in 1000 windows.
constexpr double min_strength_to_equalize = 0.11;
/// The same within another burst, whose symbols resemble a sync word far more often than noise.
constexpr double min_strength_within_burst = 0.2;
/// An echo shows in the preamble if it is this far above the noise of its estimate.
constexpr double min_echo_evidence = 13;
} // namespace header

namespace clock {
/// What the preamble's timing weighs at Es/N0 = 0 dB: a symbol's Fisher information.
constexpr double anchor_weight = 0.18;
/// A burst that is too short or weak to tell is taken to have a clock about this good.
constexpr double usual_error = 6e-5;
/// The sample clocks of the two ends may differ by this much.
constexpr double max_error = 1e-3;
/// The equalizer finds a clock by itself that moves the burst's end by less than this.
constexpr double pull_in = 0.25;
} // namespace clock

namespace carrier {
struct tracking {
    carrier_model model;
    /// The length over which the carrier is searched for, before it is tracked.
    int search_length;
};
constexpr tracking steady{{0.25, 1e-6}, 1536};
/// For oscillators that the steady model cannot follow.
constexpr tracking nimble{{2, 3e-6}, 384};
/// What the preamble's frequency may be wrong by in deep noise, and the drift of a low satellite.
constexpr carrier_range range{4e-4, 2e-6};
/// What a tracker's guide may be wrong by, in radians and symbols.
constexpr double guide_phase_error = 1;
constexpr double guide_frequency_error = 5e-3;
/// The drift itself changes by about its own size in this length.
constexpr double drift_lifetime = 1e6;
} // namespace carrier

namespace body {
/// No estimate of the noise is trusted beyond 20 dB.
constexpr double least_noise = 0.01;
/// A body with this much more noise than its preamble has met a channel that changes.
constexpr double unsteady_noise = 1.4;
/// Below this noise, a body that has been decoded is not equalized to measure it better.
constexpr double negligible_noise = 0.004;
/// A round that is cut off before this share of it is not read. Otherwise a few samples could cost
/// as much as the longest body.
constexpr double min_share = 0.25;
} // namespace body

namespace paths {
constexpr std::size_t max_count = 8;
/// Either way from the path that the search found, and between two paths.
constexpr int max_delay = 10;
constexpr double min_distance = 0.3;
/// Paths are sought in pieces of this length, within which none fades much.
constexpr int coherence = 128;
/// A path weaker than this against the strongest is neither sought nor reported.
constexpr double min_power = 1e-3;
/// The noise is the median over this many knots either way, unless a knot's own is this much more.
constexpr int noise_reach = 4;
constexpr float noise_burst = 2;
/// Paths are held still if they stray from a common turn by less than this many variances of their
/// gains, plus this share of their power.
constexpr double still_doubts = 2;
constexpr double still_misfit = 0.006;
/// The variances of a gain's acceleration over its power, in 8 symbols, with which BPSK is
/// followed: from a Doppler spread of 2e-3 to none.
inline constexpr std::array agilities = {1e-4, 4e-6, 1e-7, 1e-9};
} // namespace paths

namespace equalizer {
/// It stops once a pass leaves this share of the noise, or after so many passes.
constexpr double min_progress = 0.95;
constexpr int min_passes = 2;
constexpr int max_passes = 4;
/// If the CRC then fails.
constexpr int further_passes = 4;
/// The share of a pass's beliefs in the next one's. All of it would oscillate.
constexpr float damping = 0.7;
} // namespace equalizer

namespace retries {
/// The symbols that may be equalized again in vain for each one heard, and how many are saved up.
constexpr double share = 0.5;
constexpr double store = 1e5;
/// The same for each symbol of a burst that arrived only by a retry.
constexpr double reward = 10;
} // namespace retries

} // namespace gr::nupga::modem::tuning
