#include "bpsk_follower.h"

#include "tuning.h"

namespace gr::nupga::modem {
namespace {

constexpr int step_length = 8;
static_assert(knot_spacing % step_length == 0);

template <typename Value>
using per_path = std::array<Value, tuning::paths::max_count>;

class follower {
public:
    follower(const channel_estimate& channel, const symbol_plan& plan)
        : d_channel(channel), d_plan(plan), d_count(channel.paths().size()) {
        for (std::size_t one = 0; one < d_count; ++one) {
            const path& way = channel.paths()[one];
            d_fingers.push_back(channel.heard_by(way));
            for (std::size_t other = 0; other < d_count; ++other) {
                d_overlaps[one][other] = correlate(channel.paths()[other].spectrum.data(),
                                                   way.spectrum.data(), half_bins) *
                                         (2.0F / half_bins);
            }
        }
        // The preamble may lie in a fade.
        d_power =
            std::max(mean_power(d_fingers.front().values) - channel.noise_at(0), channel.power()) /
            static_cast<double>(d_count);
    }

    /// Returns how well the predictions fit the symbols, and the gains.
    std::pair<double, std::vector<gain_track>> run(double agility) {
        std::vector<gain_track> tracks(d_count);
        for (std::size_t way = 0; way < d_count; ++way) {
            d_states[way] = {{}, {}, d_power, 0, (1e-4 + 10 * agility) * d_power};
        }
        double fit = 0;
        for (int first = 0;
             first <= (knots_of(d_plan.length) - 1) * knot_spacing || first < d_plan.length;
             first += step_length) {
            fit += read(first, std::min(first + step_length, d_plan.length));
            for (std::size_t way = 0; way < d_count; ++way) {
                gain_state& state = d_states[way];
                if (first % knot_spacing == 0) {
                    tracks[way].gains.emplace_back(state.gain - state.slope / 2.0);
                    tracks[way].variances.push_back(static_cast<float>(state.gain_variance));
                }
                state.advance(agility * d_power);
            }
        }
        // Where the symbols are known, the estimate is better already.
        for (std::size_t way = 0; way < d_count; ++way) {
            const gain_track& known = d_channel.paths()[way].track;
            const int knots = d_plan.known_length() / knot_spacing;
            std::copy_n(known.gains.begin(), knots, tracks[way].gains.begin());
            std::copy_n(known.variances.begin(), knots, tracks[way].variances.begin());
        }
        return {fit, tracks};
    }

private:
    /// Updates the states, which hold at the middle of these symbols, and returns their fit.
    double read(int first, int end) {
        per_path<complex> gains{};
        per_path<complex> slopes{};
        float total = 0;
        float squares = 0;
        float error = 0;
        for (std::size_t way = 0; way < d_count; ++way) {
            gains[way] = complex(d_states[way].gain);
            slopes[way] = complex(d_states[way].slope) / float{step_length};
            total += std::norm(gains[way]);
            squares += std::norm(gains[way]) * std::norm(gains[way]);
            error += static_cast<float>(d_states[way].gain_variance);
        }
        // A finger hears some of the paths that are near its own.
        per_path<complex> mixed{};
        float energy = 0;
        for (std::size_t way = 0; way < d_count; ++way) {
            for (std::size_t other = 0; other < d_count; ++other) {
                mixed[way] += times(d_overlaps[way][other], gains[other]);
            }
            energy += times(mixed[way], std::conj(gains[way])).real();
        }
        const float noise = d_channel.noise_at(std::min(first, d_plan.length - 1) / knot_spacing);
        const float blur = noise + error + (total * total - squares) / (total + 1e-20F);

        per_path<complex> misses{};
        float certainty = 0;
        float fit = 0;
        for (int symbol = first; symbol < end; ++symbol) {
            const float time = static_cast<float>(symbol - first) - (step_length - 1) / 2.0F;
            float sum = 0;
            for (std::size_t way = 0; way < d_count; ++way) {
                const complex gain = gains[way] + time * slopes[way];
                sum += times(d_fingers[way].values[symbol], std::conj(gain)).real();
            }
            const float sent = symbol < d_plan.known_length() ? d_plan.known_at(symbol)
                                                              : belief_in(sum, blur, 1).mean.real();
            for (std::size_t way = 0; way < d_count; ++way) {
                const finger& heard = d_fingers[way];
                misses[way] += sent * heard.values[symbol] - heard.kept[symbol] * mixed[way];
            }
            const float kept = d_fingers.front().kept[symbol];
            certainty += kept * sent * sent;
            fit += 2 * std::abs(sum) - kept * energy;
        }
        for (std::size_t way = 0; way < d_count && first < end; ++way) {
            d_states[way].update(
                {gains[way] + misses[way] / std::max(certainty, step_length / 4.0F),
                 certainty / (noise + total - std::norm(gains[way]) + 1e-4F * total)});
        }
        return first < d_plan.known_length() ? 0 : fit;
    }

    const channel_estimate& d_channel;
    const symbol_plan& d_plan;
    std::size_t d_count;
    std::vector<finger> d_fingers;
    per_path<per_path<complex>> d_overlaps{};
    /// A path's mean power, if all were equal.
    double d_power;
    per_path<gain_state> d_states{};
};

} // namespace

std::vector<gain_track> follow_bpsk(const channel_estimate& channel, const symbol_plan& plan) {
    follower paths(channel, plan);
    std::pair<double, std::vector<gain_track>> best;
    for (const double agility : tuning::paths::agilities) {
        if (auto tried = paths.run(agility); best.second.empty() || tried.first > best.first) {
            best = std::move(tried);
        }
    }
    return best.second;
}

} // namespace gr::nupga::modem
