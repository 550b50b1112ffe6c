#include "fitted_code.h"

#include <algorithm>
#include <numeric>

namespace gr::nupga::packets {
namespace {

/// A mean LLR with 16 fractional bits.
using mean = std::uint64_t;
constexpr mean one = mean{1} << 16;
constexpr mean certain = mean{1} << 40;

mean better_channel(mean a, mean b) {
    return std::min(a + b, certain);
}

/// A rational fit to the Gaussian approximation's check node.
mean worse_channel(mean a, mean b) {
    const auto [low, high] = std::minmax(a, b);
    const mean gap = high - low;
    if (gap >= 64 * one) {
        return low;
    }
    mean loss = std::min(2 * one + low / 2, 3 * one);
    if (gap > 0) {
        loss = loss * 16 * one / (16 * one + gap * gap / one);
    }
    return low - low * loss / (high + loss);
}

/// A fit to the channel's mean LLR on the code's waterfall.
mean design_mean(int rate_steps, int stages) {
    return one * 40 * rate_steps * (37 - stages) / (23000 - rate_steps * rate_steps);
}

void polarize_uniform(mean channel, int size, mean* sources) {
    if (size == 1) {
        *sources = channel;
        return;
    }
    const int half = size / 2;
    polarize_uniform(worse_channel(channel, channel), half, sources);
    polarize_uniform(better_channel(channel, channel), half, sources + half);
}

/// Writes the source bits' means when the first `split` code bits have the mean `head` and the
/// others `tail`. Both halves have that shape again, which is what makes the rule O(N).
void polarize(mean head, mean tail, int split, int size, mean* sources) {
    if (split == 0 || split == size) {
        polarize_uniform(split == 0 ? tail : head, size, sources);
        return;
    }
    const int half = size / 2;
    const mean middle = split < half ? tail : head;
    polarize(worse_channel(head, middle), worse_channel(middle, tail), split % half, half, sources);
    polarize(better_channel(head, middle), better_channel(middle, tail), split % half, half,
             sources + half);
}

/// The `count` positions from first to first + length with the largest means, ascending.
std::vector<int> most_reliable(std::vector<mean> means, int first, int length, int count) {
    // The position goes below the mean, so that ties go to the later one.
    for (int position = first; position < first + length; ++position) {
        means[position] = means[position] * max_length + position;
    }
    std::vector<mean> ranked(means.begin() + first, means.begin() + first + length);
    std::nth_element(ranked.begin(), ranked.end() - count, ranked.end());
    const mean weakest = ranked[length - count];

    // Without a branch, which would be unpredictable.
    std::vector<int> positions(count + 1);
    int taken = 0;
    for (int position = first; position < first + length; ++position) {
        positions[taken] = position;
        taken += static_cast<int>(means[position] >= weakest);
    }
    positions.pop_back();
    return positions;
}

std::vector<int> consecutive(int first, int count) {
    std::vector<int> positions(count);
    std::iota(positions.begin(), positions.end(), first);
    return positions;
}

int stages_for(int length) {
    int stages = 0;
    while ((1 << stages) < length) {
        ++stages;
    }
    return stages;
}

bool is_punctured(int rate_steps) {
    return 2 * rate_steps <= rate_unit;
}

/// The source bits' means when `length` code bits are sent, each with the mean `channel`.
std::vector<mean> source_means(mean channel, int length, bool punctured) {
    const int mother_length = 1 << stages_for(length);
    std::vector<mean> means(mother_length);
    if (punctured) {
        polarize(0, channel, mother_length - length, mother_length, means.data());
    } else {
        polarize(channel, certain, length, mother_length, means.data());
    }
    return means;
}

} // namespace

code_description fitted_code(int length, int message_bits, int rate_steps) {
    const int stages = stages_for(length);
    const int mother_length = 1 << stages;
    const int unsent = mother_length - length;
    const mean channel = design_mean(rate_steps, stages);
    const bool punctured = is_punctured(rate_steps);
    const int first_sent = punctured ? unsent : 0;

    code_description description;
    if (!punctured) {
        description.shortened_positions = consecutive(length, unsent);
    }
    description.mother_length = mother_length;
    description.info_positions =
        most_reliable(source_means(channel, length, punctured), first_sent, length, message_bits);
    description.sent_positions = consecutive(first_sent, length);
    return description;
}

std::vector<moved_bit> moved_bits(const code_description& fitted, int rate_steps) {
    if (2 * fitted.mother_length > max_length) {
        return {};
    }
    const auto length = static_cast<int>(fitted.sent_positions.size());
    const auto count = static_cast<int>(fitted.info_positions.size());
    const mean channel = design_mean(rate_steps / 2, stages_for(length) + 1);
    const bool punctured = is_punctured(rate_steps);
    const auto first_half = source_means(worse_channel(channel, channel), length, punctured);
    const auto second_half = source_means(better_channel(channel, channel), length, punctured);

    // Each bit's place in the first half, and then in the second. The minimum keeps a bit from
    // being both weak and strong.
    std::vector<mean> means(std::size_t{2} * count);
    for (int bit = 0; bit < count; ++bit) {
        const int position = fitted.info_positions[bit];
        means[bit] = std::min(first_half[position], second_half[position]);
        means[count + bit] = second_half[position];
    }
    const std::vector<int> best = most_reliable(std::move(means), 0, 2 * count, count);

    std::vector<moved_bit> moved;
    auto staying = std::lower_bound(best.begin(), best.end(), count);
    for (int bit = 0; bit < count; ++bit) {
        if (staying != best.end() && *staying == count + bit) {
            ++staying;
        } else {
            moved.push_back({bit, best[moved.size()]});
        }
    }
    return moved;
}

} // namespace gr::nupga::packets
