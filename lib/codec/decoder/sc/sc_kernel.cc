#include "decoder/kernel.h"
#include "simd/targets.h"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/sc/sc_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "decoder/sc/sc_frames-inl.h"
#include "decoder/sc/sc_positions-inl.h"
#include "decoder/sc/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// SC with frames in lanes. A few frames are quicker one by one, with positions in lanes, than in a
/// mostly empty vector. Both ways give the same bits.
template <class Value>
class sc_kernel final : public kernel<Value> {
public:
    explicit sc_kernel(const decoder_plan& plan)
        : d_plan(plan), d_words(words_for(plan.tree.size())), d_single(plan.tree),
          d_pitch((round_up(plan.tree.size(), 128) + 128) / value_bits),
          d_codewords(d_pitch * lanes) {}

    [[nodiscard]] std::size_t capacity() const override { return lanes; }

    NUPGA_CALLED void decode(const Value* rows, std::size_t pitch, std::size_t frames,
                             prefetcher upcoming) override {
        if (frames < smallest_batch || d_plan.tree.size() < block_bits) {
            for (std::size_t frame = 0; frame < frames; ++frame) {
                decode_single(rows + frame * pitch, &d_codewords[frame * d_pitch]);
            }
            return;
        }
        if (!d_batch) {
            d_batch = std::make_unique<sc_frames<Value>>(d_plan.tree);
        }
        spread_frames(rows, pitch);
        d_batch->decode(upcoming);
        collect_codewords();
    }

    NUPGA_CALLED void take_codeword(std::size_t frame, word* codeword) override {
        std::memcpy(codeword, &d_codewords[frame * d_pitch], d_words * sizeof(word));
        if (d_plan.tree.size() < word_bits) {
            *codeword &= (word{1} << d_plan.tree.size()) - 1;
        }
    }

private:
    using tag = hn::ScalableTag<Value>;
    using vector = hn::Vec<tag>;
    static constexpr std::size_t lanes = hn::MaxLanes(tag());
    static constexpr std::size_t side = per_block<Value>;
    static constexpr std::size_t value_bits = 8 * sizeof(Value);
    static constexpr std::size_t smallest_batch = 6;

    NUPGA_CALLED void decode_single(const Value* values, Value* codeword) {
        Value* llrs = d_single.inputs();
        for (const run& stretch : d_plan.recovery.input_runs()) {
            std::copy_n(values + stretch.index, stretch.count, llrs + stretch.position);
        }
        if (d_plan.recovery.input_runs().empty()) {
#pragma GCC unroll 4
            for (const int input : d_plan.recovery.inputs()) {
                llrs[input] = *values++;
            }
        }
        d_single.decode();
        const Value* decisions = d_single.decisions();
        for (std::size_t i = 0, size = d_words * word_bits; i < size; i += lanes) {
            const auto ones = hn::Lt(hn::Load(tag(), decisions + i), hn::Zero(tag()));
            hn::StoreMaskBits(tag(), ones, reinterpret_cast<std::uint8_t*>(codeword) + i / 8);
        }
    }

    /// Reads as many rows as there are lanes.
    NUPGA_CALLED void spread_frames(const Value* values, std::size_t pitch) {
        const int* inputs = d_plan.recovery.inputs().data();
        const std::size_t count = d_plan.recovery.inputs().size();
        vector* rows = d_batch->inputs();
        for (std::size_t start = 0; start < count; start += side) {
            // The last square overlaps the one before rather than run past the end.
            const std::size_t first = count < side ? 0 : std::min(start, count - side);
            const Value* from = values + first;
            transpose<Value>(
                [&](std::size_t i)
                    NUPGA_INLINE { return load_blocks(tag(), from + i * pitch, side * pitch); },
                [&](std::size_t i, vector row) NUPGA_INLINE {
                    if (count >= side || i < count) {
                        rows[inputs[first + i]] = row;
                    }
                });
        }
    }

    NUPGA_CALLED void collect_codewords() {
        for (std::size_t start = 0; value_bits * start < d_plan.tree.size(); start += side) {
            const vector* bytes = d_batch->codewords() + start * sizeof(Value);
            Value* to = &d_codewords[start];
            const std::size_t pitch = d_pitch;
            transpose<Value>(
                [=](std::size_t i) NUPGA_INLINE {
                    if constexpr (sizeof(Value) == 1) {
                        return bytes[i];
                    } else {
                        return hn::Or(bytes[2 * i], hn::ShiftLeft<8>(bytes[2 * i + 1]));
                    }
                },
                [=](std::size_t i, vector bits)
                    NUPGA_INLINE { store_blocks(bits, tag(), to + i * pitch, side * pitch); });
        }
    }

    const decoder_plan& d_plan;
    std::size_t d_words;
    sc_positions<Value> d_single;
    /// Made on first use: many decoders never see a batch.
    std::unique_ptr<sc_frames<Value>> d_batch;
    std::size_t d_pitch;
    std::vector<Value> d_codewords;
};

std::unique_ptr<kernel<std::int8_t>> new_narrow_sc_kernel(const decoder_plan& plan) {
    return std::make_unique<sc_kernel<std::int8_t>>(plan);
}

std::unique_ptr<kernel<std::int16_t>> new_wide_sc_kernel(const decoder_plan& plan) {
    return std::make_unique<sc_kernel<std::int16_t>>(plan);
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(new_narrow_sc_kernel);
HWY_EXPORT(new_wide_sc_kernel);

std::unique_ptr<kernel<std::int8_t>> make_narrow_sc_kernel(const decoder_plan& plan) {
    return HWY_DYNAMIC_DISPATCH(new_narrow_sc_kernel)(plan);
}

std::unique_ptr<kernel<std::int16_t>> make_wide_sc_kernel(const decoder_plan& plan) {
    return HWY_DYNAMIC_DISPATCH(new_wide_sc_kernel)(plan);
}

} // namespace gr::nupga
#endif
