#include "decoder/normalizer.h"

#include "decoder/llr_scales.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <type_traits>

namespace gr::nupga {

normalizer::normalizer(const decoder_plan& plan)
    : d_plan(plan), d_passes(fastest_frame_passes()), d_count(plan.recovery.inputs().size()),
      d_payload(plan.polar_code.payload()),
      d_message(plan.polar_code.description().info_positions.size()),
      d_floats(round_up(plan.tree.inputs(), 64)), d_octaves(round_up(d_count, 64)) {}

template <class Llr, class Value>
bool normalizer::scale_by_energy(const Llr* llrs, float rms, Value* out) {
    if (d_plan.recovery.has_repeats()) {
        d_plan.recovery.sum_repeats(llrs, d_floats.data());
        return scale_values(d_floats.data(), rms, out);
    }
    return scale_values(llrs, rms, out);
}

template bool normalizer::scale_by_energy(const float*, float, std::int8_t*);
template bool normalizer::scale_by_energy(const float*, float, std::int16_t*);
template bool normalizer::scale_by_energy(const std::int8_t*, float, std::int8_t*);
template bool normalizer::scale_by_energy(const std::int8_t*, float, std::int16_t*);

template <class Llr, class Value>
bool normalizer::scale_values(const Llr* values, float rms, Value* out) {
    const auto& passes = std::get<even_passes<Llr, Value>>(d_passes.even);
    const float energy = passes.energy(values, d_count);
    if (!(energy > 1e-25F && energy < 1e35F)) {
        look_closer(values);
        return false;
    }
    const float scale = scale_for(energy, rms);
    if (std::is_integral_v<Llr> && scale <= -64) {
        look_closer(values);
        return scale_values(d_values, rms, out);
    }
    const auto whole = static_cast<int>(rms);
    const auto above =
        passes.quantize(values, d_count, scale, {std::min(whole / 10, 2), whole / 2}, out);
    // Values that rounding blurs may use up a quarter of the redundancy. They must also be the tail
    // of the others, and not all that is left beside known bits.
    const auto few_blurred_of = [&](std::size_t heard) {
        return 4 * above.weak >= 3 * heard + d_message &&
               heard - above.weak <= 2 * (above.weak - above.middling);
    };
    d_heard = above.weak;
    if (!few_blurred_of(d_count)) {
        look_closer(values);
        if (!few_blurred_of(d_heard)) {
            return false;
        }
    }
    undo_frozen_ones(out);
    return true;
}

float normalizer::scale_for(float energy, float rms) const {
    // Five binary digits are kept, so that the order of summing next to never shows.
    float scale = rms * std::sqrt(static_cast<float>(d_plan.unknowns()) / energy);
    std::uint32_t bits = 0;
    std::memcpy(&bits, &scale, sizeof(bits));
    bits = (bits + 0x40000U) & 0xFFF80000U;
    std::memcpy(&scale, &bits, sizeof(bits));
    // Kernels take a negative LLR for a 1.
    return -scale;
}

template <class Value>
void normalizer::undo_frozen_ones(Value* out) const {
    const std::vector<word>& inverted = d_plan.recovery.inverted();
    if (!inverted.empty()) {
        std::get<even_passes<float, Value>>(d_passes.even).invert(out, d_count, inverted.data());
    }
}

void normalizer::look_closer(const float* values) {
    d_values = values;
    d_passes.find_octaves(values, d_count, d_octaves.data());
    d_heard = count_from(lowest_octave);
}

void normalizer::look_closer(const std::int8_t* values) {
    d_passes.widen(values, d_count, d_floats.data());
    look_closer(d_floats.data());
}

std::size_t normalizer::count_from(int octave) const {
    return octave > infinite_octave ? 0
                                    : d_passes.count_from_octave(d_octaves.data(), d_count,
                                                                 std::max(octave, lowest_octave));
}

void normalizer::scale_by_rank(float level, std::int16_t* out) {
    ranking found = rank_values();
    if (found.needed < 0x1p-100F) {
        // Denormal numbers have no octaves of their own, and their scale would overflow.
        std::transform(d_values, d_values + d_count, d_floats.begin(),
                       [](float value) { return value * 0x1p64F; });
        look_closer(d_floats.data());
        found = rank_values();
    }
    float ceiling = 4095;
    if (found.certain >= d_message) {
        // So many may also be hard decisions with errors, which a path metric must be able to
        // count.
        level /= 6;
        ceiling = std::min(ceiling, 11 * level / std::sqrt(static_cast<float>(d_plan.load())));
    }
    d_passes.quantize_clipped(d_values, d_count, -level / found.needed, ceiling, out);
    undo_frozen_ones(out);
}

void normalizer::keep_scale(const float* llrs, std::int16_t* out) {
    if (d_plan.recovery.has_repeats()) {
        d_plan.recovery.sum_repeats(llrs, d_floats.data());
        llrs = d_floats.data();
    }
    look_closer(llrs);
    d_passes.quantize_clipped(d_values, d_count, -steps_per_bit / 0.6931472F, 4095, out);
    undo_frozen_ones(out);
}

normalizer::ranking normalizer::rank_values() const {
    for (std::size_t certain = count_from(infinite_octave); certain < d_heard;) {
        // K bits take at least K values. If that many are certain, the others' median stands in.
        const std::size_t rank =
            certain < d_message ? std::min(d_message, d_heard) : (certain + d_heard) / 2 + 1;
        int octave = lowest_octave;
        std::size_t from_here = d_heard;
        std::size_t from_next = certain;
        for (int step = 128; step > 0; step /= 2) {
            const std::size_t count = count_from(octave + step);
            (count >= rank ? from_here : from_next) = count;
            octave += count >= rank ? step : 0;
        }
        if (const std::size_t known = count_above_gap(octave); known > 0) {
            certain = known;
            continue;
        }
        const float within = (static_cast<float>(from_here - rank) + 0.5F) /
                             static_cast<float>(from_here - from_next);
        return {std::ldexp(1 + within, octave), certain};
    }
    return {1, d_heard};
}

/// Noisy values thin out towards zero. Known bits end abruptly, with three empty octaves between
/// them and the weaker values. Returns their number if they end within two octaves of this one.
std::size_t normalizer::count_above_gap(int octave) const {
    const std::size_t above = count_from(octave - 2);
    if (above == d_heard || count_from(octave - 3) != above) {
        return 0;
    }
    int lowest = octave;
    while (count_from(lowest) != above) {
        --lowest;
    }
    if (count_from(lowest - 3) != above) {
        return 0;
    }
    // A few noisy values may lie above a gap by chance, but not a crowd, and not equal ones.
    const std::size_t higher = count_from(lowest + 2);
    const std::size_t crowd = above - higher;
    const bool crowded = crowd >= 16 && crowd > higher - count_from(lowest + 6);
    return crowded || are_alike(std::ldexp(1.F, lowest), std::ldexp(64.F, lowest)) ? above : 0;
}

bool normalizer::are_alike(float from, float to) const {
    float least = to;
    float greatest = from;
    for (std::size_t i = 0; i < d_count; ++i) {
        if (const float magnitude = std::abs(d_values[i]); magnitude >= from && magnitude < to) {
            least = std::min(least, magnitude);
            greatest = std::max(greatest, magnitude);
        }
    }
    return greatest < 1.05F * least;
}

} // namespace gr::nupga
