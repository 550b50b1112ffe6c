#include "decoder/sc/doubt.h"

#include "decoder/llr_scales.h"

#include <algorithm>
#include <cmath>

namespace gr::nupga {

// The numbers are in the steps of eight-bit SC, and were found by simulation. The credit for a
// frozen bit is a little more than it costs the right word where the code begins to work.
doubt_rule::doubt_rule(const decoder_plan& plan, float rms) : doubt_rule(plan.tree) {
    const double step = rms / narrow_sc_rms(plan);
    const double per_test = step * std::min(1.06 / std::sqrt(plan.load()), 2.5);
    // Each further bit of CRC halves the chance passes, and so may let twice as many by.
    const int spare_bits = std::max(plan.polar_code.crc_width() - 11, 0);
    least_margin = static_cast<int>(step * (16 - 3 * spare_bits));

    // No word has been turned away before the first information bit.
    const std::size_t size = plan.tree.size();
    std::size_t first = size + plan.polar_code.description().info_positions.front();
    for (std::size_t end = 2 * size; end > 2; first /= 2, end /= 2) {
        for (std::size_t node = first; node < end; ++node) {
            const int tests = plan.tree.tests(node);
            if (tests > 0 || plan.tree.kinds()[node] == node_kind::free) {
                credits[node] =
                    static_cast<std::int16_t>(std::clamp(per_test * tests + 0.5, 1.0, 32767.0));
            }
        }
    }
}

} // namespace gr::nupga
