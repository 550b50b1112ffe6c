#pragma once

#include "bits/packed_bits.h"

#include <cstddef>
#include <cstdint>
#include <tuple>

// The normalizer's passes over a frame. They write their outputs up to the next multiple of 64, and
// give the same on every instruction set.
namespace gr::nupga {

/// Two magnitudes, or how many values exceed each.
template <class Number>
struct weak_and_middling {
    Number weak;
    Number middling;
};

/// From a user's LLRs of similar strength to a kernel's values.
template <class Llr, class Value>
struct even_passes {
    /// The sum of squares.
    float (*energy)(const Llr* values, std::size_t count);

    /// Writes values * scale, rounded and saturated, and counts those that exceed the limits in
    /// magnitude. The scale is negative and has five binary digits. Its products with floats are
    /// below 2^31, and for bytes its magnitude is from 1/16 to below 64.
    weak_and_middling<std::size_t> (*quantize)(const Llr* values, std::size_t count, float scale,
                                               weak_and_middling<int> limits, Value* out);

    /// Negates the values whose bit is set.
    void (*invert)(Value* values, std::size_t count, const word* mask);
};

/// A magnitude from 2^n to 2^(n + 1) is in octave n. Denormal numbers join the lowest, and zero and
/// NaN are in none.
constexpr int lowest_octave = -126;
constexpr int infinite_octave = 128;

struct frame_passes {
    std::tuple<even_passes<float, std::int8_t>, even_passes<float, std::int16_t>,
               even_passes<std::int8_t, std::int8_t>, even_passes<std::int8_t, std::int16_t>>
        even;

    void (*widen)(const std::int8_t* values, std::size_t count, float* out);

    void (*find_octaves)(const float* values, std::size_t count, std::int8_t* octaves);

    /// How many of the values that find_octaves saw are in this octave or a higher one.
    std::size_t (*count_from_octave)(const std::int8_t* octaves, std::size_t count, int octave);

    /// Writes values * scale, rounded and cut off at the ceiling. NaN gives zero.
    void (*quantize_clipped)(const float* values, std::size_t count, float scale, float ceiling,
                             std::int16_t* out);
};

const frame_passes& fastest_frame_passes();

} // namespace gr::nupga
