#pragma once

#include "one_sided_report.h"

#include <gnuradio/logger.h>
#include <gnuradio/nupga/decoder.h>

#include <vector>

namespace gr::nupga {

/// Decodes for a block, and logs once if its input is not made of soft values.
class checked_decoding {
public:
    explicit checked_decoding(const code& polar_code) : d_length(polar_code.length()) {}

    /// ok may be null.
    void decode(decoder& with, gr::logger& logger, const float* llrs, std::uint8_t* bits,
                std::uint8_t* ok, int frames) {
        if (d_report.watching() && ok == nullptr) {
            d_verdicts.resize(frames);
            ok = d_verdicts.data();
        }
        with.decode(llrs, bits, ok, frames);
        for (int frame = 0; frame < frames && d_report.watching(); ++frame) {
            const float* values = llrs + frame * d_length;
            if (const char* line = d_report.look(values, d_length, 1, ok[frame] == 0 ? 1 : 0)) {
                logger.warn("{:s}", line);
            }
        }
    }

private:
    std::size_t d_length;
    one_sided_report d_report;
    std::vector<std::uint8_t> d_verdicts;
};

} // namespace gr::nupga
