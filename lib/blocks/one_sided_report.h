#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace gr::nupga {

/// Watches the start of a stream for values that are not centred on zero: hard bits, or soft bytes
/// around 128. They look like any other floats, and nearly every frame fails.
class one_sided_report {
public:
    /// False once there is nothing more to find out.
    [[nodiscard]] bool watching() const { return d_watching; }

    /// Takes the next values, and how many frames they held and lost. Returns a line for the log at
    /// most once, and else null.
    const char* look(const float* values, std::size_t count, int frames = 0, int failed = 0) {
        // A constant line, such as silence ahead of the signal, says nothing.
        if (!d_watching || !note(values, count)) {
            return nullptr;
        }
        d_frames += frames;
        d_failed += failed;
        const char* line = diagnosis();
        d_watching = line == nullptr && (d_whole || !d_negative) && d_frames < most_frames &&
                     d_values < most_values;
        return line;
    }

private:
    static constexpr std::size_t fewest_values = 256;
    static constexpr std::size_t most_values = 1U << 20U;
    static constexpr int fewest_frames = 4;
    static constexpr int most_frames = 256;

    /// Returns whether the values vary.
    bool note(const float* values, std::size_t count) {
        float least = HUGE_VALF;
        float most = -HUGE_VALF;
        bool whole = true;
        for (std::size_t i = 0; i < count; ++i) {
            if (std::isfinite(values[i])) {
                least = std::min(least, values[i]);
                most = std::max(most, values[i]);
                whole = whole && values[i] == std::trunc(values[i]);
            }
        }
        if (least >= most) {
            return false;
        }
        d_negative = d_negative || least < 0;
        // Hard decisions as -1 and 1 are centred.
        d_whole = d_whole && whole && !(least == -1 && most == 1);
        d_values += count;
        return true;
    }

    [[nodiscard]] const char* diagnosis() const {
        if (d_values >= fewest_values && !d_negative) {
            return "no soft value is negative, but a 0 bit must be: turn hard bits into 2 * bit - "
                   "1, and subtract 128 from soft bytes around 128";
        }
        // Char To Float reads such bytes as signed, and then only the failures give them away.
        if (d_whole && d_frames >= fewest_frames && 4 * d_failed > 3 * d_frames) {
            return "most frames fail, and the soft values are whole numbers: if they are bytes "
                   "around 128, read them with UChar To Float and subtract 128";
        }
        return nullptr;
    }

    bool d_watching = true;
    bool d_negative = false;
    bool d_whole = true;
    std::size_t d_values = 0;
    int d_frames = 0;
    int d_failed = 0;
};

} // namespace gr::nupga
