#pragma once

#include "samples.h"

#include <cstdint>
#include <vector>

namespace gr::nupga::modem {

/// The recent part of the stream: finite, and decimated if it is much wider than the search.
/// Its sample n is at the time of the stream's sample n * decimation.
class front_end {
public:
    /// The frequencies that decimation leaves as they are, in cycles a new sample either way.
    static constexpr double passband = 0.3;

    explicit front_end(int decimation);

    void append(const complex* samples, std::size_t count);
    /// Allows the samples before this position to be dropped.
    void forget_before(double position);

    [[nodiscard]] std::int64_t begin() const { return d_begin; }
    [[nodiscard]] std::int64_t end() const {
        return d_begin + static_cast<std::int64_t>(d_samples.size());
    }
    [[nodiscard]] const complex* at(std::int64_t index) const {
        return d_samples.data() + (index - d_begin);
    }

private:
    int d_decimation;
    std::vector<float> d_low_pass;
    /// Input from the first tap of the next output on.
    std::vector<complex> d_undecimated;
    std::vector<complex> d_samples;
    std::int64_t d_begin = 0;
};

} // namespace gr::nupga::modem
