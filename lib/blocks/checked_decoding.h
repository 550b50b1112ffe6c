#pragma once

#include "one_sided_report.h"

#include <gnuradio/logger.h>
#include <gnuradio/nupga/decoder.h>

#include <vector>

namespace gr::nupga {

/// Decodes for a block, and logs once if its input is not made of soft values, or of true LLRs
/// where those are needed.
class checked_decoding {
public:
    explicit checked_decoding(const code& polar_code) : d_length(polar_code.length()) {}

    /// Calls decode(ok), in which the decoder takes the frames. ok may be null.
    template <class Llr, class Decode>
    void run(decoder& with, gr::logger& logger, const Llr* llrs, std::uint8_t* ok, int frames,
             const Decode& decode) {
        const bool watching = d_report.watching();
        if (watching && ok == nullptr) {
            d_verdicts.resize(frames);
            ok = d_verdicts.data();
        }
        decode(ok);
        for (int frame = 0; watching && frame < frames && d_report.watching(); ++frame) {
            d_values.assign(llrs + frame * d_length, llrs + (frame + 1) * d_length);
            if (const char* line =
                    d_report.look(d_values.data(), d_length, 1, ok[frame] == 0 ? 1 : 0)) {
                logger.warn("{:s}", line);
            }
        }
        if (const std::string line = d_warned ? "" : with.take_warning(); !line.empty()) {
            d_warned = true;
            logger.warn("{:s}", line);
        }
    }

private:
    std::size_t d_length;
    one_sided_report d_report;
    bool d_warned = false;
    std::vector<std::uint8_t> d_verdicts;
    std::vector<float> d_values;
};

} // namespace gr::nupga
