#pragma once

#include "decoder/risk/risk_worker.h"

#include <string>

namespace gr::nupga {

/// Finds out whether LLRs have their true scale. If so, they foretell how many of their own signs
/// the decoded frames contradict.
class scale_check {
public:
    explicit scale_check(const code& polar_code);

    /// Looks at some frames of a decoded batch. Returns a warning, or an empty string.
    std::string look(const risk_batch& batch);

private:
    /// Magnitudes from 2^-8 to 2^8, sixteen to an octave.
    static constexpr std::size_t bins = 256;

    struct tally {
        std::array<std::uint32_t, bins> magnitudes{};
        double values = 0;
        double erased = 0;
        double contradicted = 0;
        float strongest_contradicted = 0;

        void add(const tally& other);
        /// The contradictions to expect if the true LLRs were factor times these.
        [[nodiscard]] double expected(double factor) const;
        /// The factor at which that is what was found.
        [[nodiscard]] double fitting_factor() const;
    };

    /// Frames that claim to be right, and all frames.
    struct evidence {
        tally confident;
        tally all;
    };

    void count(const float* llrs, const std::uint8_t* bits, tally& into);
    [[nodiscard]] std::string judge(const evidence& found) const;

    code d_code;
    encoder d_encoder;
    std::vector<std::uint8_t> d_sent;
    evidence d_recent;
};

} // namespace gr::nupga
