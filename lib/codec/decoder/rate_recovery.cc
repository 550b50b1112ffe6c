#include "decoder/rate_recovery.h"

#include <algorithm>
#include <cmath>

namespace gr::nupga {
namespace {

float erase_nan(float llr) {
    return std::isnan(llr) ? 0.F : llr;
}

} // namespace

rate_recovery::rate_recovery(const code& polar_code, const decoding_tree& tree,
                             const std::vector<word>& offset) {
    std::vector<int> frame = polar_code.description().sent_positions;
    for (std::size_t input = tree.size(); input < tree.inputs(); ++input) {
        frame.push_back(static_cast<int>(input));
    }
    // Known bits are summed too, out of the way behind the values.
    std::vector<int> sum_of(tree.inputs(), -1);
    d_sums = tree.inputs() - tree.known_zeros().size();
    for (const int position : tree.known_zeros()) {
        sum_of[position] = static_cast<int>(d_sums++);
    }
    d_inputs.reserve(frame.size());
    for (const int input : frame) {
        if (sum_of[input] < 0) {
            sum_of[input] = static_cast<int>(d_inputs.size());
            d_inputs.push_back(input);
            if (input < polar_code.mother_length() && bit_at(offset.data(), input) != 0) {
                d_inverted.resize(words_for(frame.size()) + 1);
                xor_bit(d_inverted.data(), sum_of[input], 1);
            }
        }
    }
    d_input_runs = long_runs(d_inputs);
    if (d_inputs.size() < frame.size()) {
        for (const int input : frame) {
            d_targets.push_back(sum_of[input]);
        }
        d_target_runs = long_runs(d_targets);
    }
}

template <class Llr>
void rate_recovery::sum_repeats(const Llr* llrs, float* __restrict sums) const {
    std::fill_n(sums, d_sums, 0.F);
    for (const run& stretch : d_target_runs) {
        for (std::size_t i = 0; i < stretch.count; ++i) {
            sums[stretch.position + i] += erase_nan(llrs[stretch.index + i]);
        }
    }
    if (d_target_runs.empty()) {
        for (const int target : d_targets) {
            sums[target] += erase_nan(*llrs++);
        }
    }
}

template void rate_recovery::sum_repeats(const float*, float*) const;
template void rate_recovery::sum_repeats(const std::int8_t*, float*) const;

} // namespace gr::nupga
