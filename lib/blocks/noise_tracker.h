#pragma once

#include <gnuradio/nupga/constellation.h>

#include <algorithm>

namespace gr::nupga {

/// Follows a stream's noise variance from the symbols that have passed, so that it adds no delay.
/// It looks at set places, whatever the calls: often at first, and then at intervals.
class noise_tracker {
public:
    using sample = constellation::sample;

    [[nodiscard]] float variance() const { return d_variance; }

    /// The most symbols that take() may get next.
    [[nodiscard]] std::size_t room() const { return d_interval - d_seen; }

    /// gains may be null.
    void take(const constellation& points, const sample* received, const sample* gains,
              std::size_t count) {
        const std::size_t unwanted = room() - std::min(room(), window);
        for (std::size_t i = unwanted; i < count; ++i) {
            d_received.push_back(received[i]);
            d_gains.push_back(gains != nullptr ? gains[i] : 1);
        }
        d_seen += count;
        if (room() == 0) {
            estimate(points, gains != nullptr ? d_gains.data() : nullptr);
            d_received.clear();
            d_gains.clear();
            d_seen = 0;
            d_interval = std::min(2 * d_interval, longest_interval);
        }
    }

private:
    /// A burst of interference must not spoil the whole interval after it. Too low a variance costs
    /// little, so a steep rise waits for a second look.
    void estimate(const constellation& points, const sample* gains) {
        if (points.is_silent(d_received.data(), gains, d_received.size())) {
            return;
        }
        const float found = points.estimate_noise(d_received.data(), gains, d_received.size());
        d_doubts = !d_doubts && found > 2 * d_variance;
        d_variance = d_doubts ? d_variance : found;
    }

    static constexpr std::size_t window = 512;
    static constexpr std::size_t longest_interval = 8192;

    float d_variance = 0.1F;
    bool d_doubts = false;
    std::size_t d_interval = 16;
    std::size_t d_seen = 0;
    std::vector<sample> d_received;
    std::vector<sample> d_gains;
};

} // namespace gr::nupga
