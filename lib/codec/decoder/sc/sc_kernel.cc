#include "decoder/kernel.h"
#include "decoder/sc/doubt.h"
#include "simd/targets.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/sc/sc_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "decoder/sc/message_lanes-inl.h"
#include "decoder/sc/sc_frames-inl.h"
#include "decoder/sc/sc_positions-inl.h"
#include "simd/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// SC with frames in lanes. A few frames are quicker one by one, with positions in lanes, than in a
/// mostly empty vector. Both ways give the same bits.
template <class Value>
class sc_kernel final : public kernel<Value> {
public:
    sc_kernel(const decoder_plan& plan, doubt_rule rule)
        : d_plan(plan), d_rule(std::move(rule)), d_single(plan.tree, d_rule) {}

    [[nodiscard]] std::size_t capacity() const override { return lanes; }

    NUPGA_CALLED void decode(const Value* rows, std::size_t pitch, std::size_t frames,
                             prefetcher upcoming) override {
        d_is_batch = frames >= smallest_batch && d_plan.tree.size() >= block_bits;
        if (!d_is_batch) {
            d_rows = rows;
            d_pitch = pitch;
            return;
        }
        if (!d_batch) {
            make_batch();
        }
        spread_frames(rows, pitch);
        d_batch->decode(upcoming);
        d_doubts = d_batch->doubts();
        d_messages->read(d_batch->codewords());
    }

    bool take_message(std::size_t frame, frame_bits& bits) override {
        if (d_is_batch) {
            return d_messages->take(frame, bits.message.data());
        }
        decode_single(d_rows + frame * d_pitch, bits.codeword.data());
        return d_plan.map.read(bits);
    }

    [[nodiscard]] bool doubts(std::size_t frame) const override {
        return d_is_batch ? (d_doubts >> frame & 1U) != 0 : d_single.doubts();
    }

private:
    using tag = hn::ScalableTag<Value>;
    using vector = hn::Vec<tag>;
    static constexpr std::size_t lanes = hn::MaxLanes(tag());
    static constexpr std::size_t side = per_block<Value>;
    static constexpr std::size_t smallest_batch = 6;

    HWY_NOINLINE void make_batch() {
        d_messages = std::make_unique<message_lanes<Value>>(d_plan.polar_code);
        d_batch = std::make_unique<sc_frames<Value>>(d_plan.tree, d_rule);
    }

    NUPGA_CALLED void decode_single(const Value* values, word* codeword) {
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
        for (std::size_t i = 0, size = round_up(d_plan.tree.size(), word_bits); i < size;
             i += lanes) {
            const auto ones = hn::Lt(hn::Load(tag(), decisions + i), hn::Zero(tag()));
            hn::StoreMaskBits(tag(), ones, reinterpret_cast<std::uint8_t*>(codeword) + i / 8);
        }
        if (d_plan.tree.size() < word_bits) {
            *codeword &= (word{1} << d_plan.tree.size()) - 1;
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

    const decoder_plan& d_plan;
    doubt_rule d_rule;
    bool d_is_batch = false;

    sc_positions<Value> d_single;
    /// Single frames wait here, and each is decoded when its message is taken.
    const Value* d_rows = nullptr;
    std::size_t d_pitch = 0;

    /// Made on first use: many decoders never see a batch.
    std::unique_ptr<sc_frames<Value>> d_batch;
    std::unique_ptr<message_lanes<Value>> d_messages;
    std::uint64_t d_doubts = 0;
};

std::unique_ptr<kernel<std::int8_t>> new_narrow_sc_kernel(const decoder_plan& plan,
                                                          doubt_rule rule) {
    return std::make_unique<sc_kernel<std::int8_t>>(plan, std::move(rule));
}

std::unique_ptr<kernel<std::int16_t>> new_wide_sc_kernel(const decoder_plan& plan,
                                                         doubt_rule rule) {
    return std::make_unique<sc_kernel<std::int16_t>>(plan, std::move(rule));
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(new_narrow_sc_kernel);
HWY_EXPORT(new_wide_sc_kernel);

std::unique_ptr<kernel<std::int8_t>> make_narrow_sc_kernel(const decoder_plan& plan,
                                                           doubt_rule rule) {
    return HWY_DYNAMIC_DISPATCH(new_narrow_sc_kernel)(plan, std::move(rule));
}

std::unique_ptr<kernel<std::int16_t>> make_wide_sc_kernel(const decoder_plan& plan,
                                                          doubt_rule rule) {
    return HWY_DYNAMIC_DISPATCH(new_wide_sc_kernel)(plan, std::move(rule));
}

} // namespace gr::nupga
#endif
