#include "half_symbols.h"

#include "tuning.h"

namespace gr::nupga::modem {
namespace {

/// Finds where a burst's power steps.
class step_finder {
public:
    explicit step_finder(const half_symbols& burst) {
        const auto end = static_cast<int>(burst.values.size()) - 2 * half_symbols::lead;
        for (int index = 2 * half_symbols::lead; index < end; index += 2) {
            d_energies.push_back(d_energies.back() + std::norm(burst.values[index]) +
                                 std::norm(burst.values[index + 1]));
            d_counts.push_back(d_counts.back() + (burst.kept[index] + burst.kept[index + 1]) / 2);
        }
    }

    [[nodiscard]] int length() const { return static_cast<int>(d_counts.size()) - 1; }

    [[nodiscard]] double power(int first, int end) const {
        return (d_energies[end] - d_energies[first] + 1e-9) / (count(first, end) + 1e-9);
    }

    /// Appends the first symbol behind each step, in order.
    void split(int first, int end, int depth, std::vector<int>& steps) const {
        using namespace tuning::steps;
        double best = cost(first, end) - min_evidence;
        int step = 0;
        for (int place = first + min_length; place + min_length <= end; place += 2) {
            if (const double both = cost(first, place) + cost(place, end); both < best) {
                best = both;
                step = place;
            }
        }
        if (step == 0) {
            return;
        }
        const double whole = std::log(power(step, end) / power(first, step));
        const double near = std::log(power(step, std::min(step + abruptness, end)) /
                                     power(std::max(step - abruptness, first), step));
        if (std::abs(whole) < std::log(min_ratio) || near / whole < 0.5) {
            return;
        }
        if (depth < max_depth) {
            split(first, step, depth + 1, steps);
        }
        steps.push_back(step);
        if (depth < max_depth) {
            split(step, end, depth + 1, steps);
        }
    }

private:
    [[nodiscard]] double count(int first, int end) const { return d_counts[end] - d_counts[first]; }

    /// Minus the log-likelihood of a steady level.
    [[nodiscard]] double cost(int first, int end) const {
        return count(first, end) * std::log(power(first, end));
    }

    /// Sums over the symbols before each.
    std::vector<double> d_energies{0};
    std::vector<double> d_counts{0};
};

} // namespace

half_symbols::half_symbols(matched_filter& filter, double start, double period, int count,
                           double limit, double carrier_offset)
    : values(2 * (count + 2 * lead)), kept(values.size()),
      pulse(raised_cosine(filter.shape().roll_off)), d_roll_off(filter.shape().roll_off) {
    const double first = start - lead * period;
    filter.load({first, start + (count + lead) * period, limit}, carrier_offset,
                cleaning::pulses_and_tones);
    filter.read(first, period / 2, values);
    filter.read_kept(first, period / 2, kept);
    dc.assign(kept.begin(), kept.end());
    rotate(dc.data(), dc.size(), -M_PI * carrier_offset * period / filter.samples(1));
    const double level = std::sqrt(mean_power(values)) + 1e-15;
    rescale(values.data(), values.size(), 0, static_cast<float>(1 / level), 1e3, values.data());
    unit = level * filter.unit();
}

void half_symbols::turn_back(double frequency) {
    rotate(values.data(), values.size(), -frequency / 2);
    rotate(dc.data(), dc.size(), -frequency / 2);
}

bool half_symbols::condition(whitener& whitener, double snr) {
    std::optional<float_vector> whitened = whitener.whiten(values, d_roll_off, snr);
    if (whitened) {
        pulse = *whitened;
    }
    return level_steps() || whitened;
}

bool half_symbols::level_steps() {
    const step_finder finder(*this);
    std::vector<int> steps;
    finder.split(0, finder.length(), 1, steps);
    for (std::size_t step = 0; step < steps.size(); ++step) {
        const bool last = step + 1 == steps.size();
        const int end = last ? finder.length() : steps[step + 1];
        const double ratio = finder.power(0, steps.front()) / finder.power(steps[step], end);
        complex* first = &values[index_of(steps[step], 0)];
        rescale(first, 2 * (end - steps[step] + (last ? lead : 0)), 0,
                static_cast<float>(std::sqrt(ratio)), 1e3, first);
    }
    return !steps.empty();
}

} // namespace gr::nupga::modem
