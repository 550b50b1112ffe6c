#include "decoder/kernel.h"
#include "simd/targets.h"

#include <algorithm>
#include <cmath>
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

/// Low rates add up many weak values and need the room above them. High rates need fine steps.
float sc_rms(const decoder_plan& plan) {
    const double load = plan.load();
    return static_cast<float>(27 * std::sqrt(load) + 20 * load * load * load);
}

/// SC for as many frames as a vector has bytes.
class sc_batch_kernel final : public kernel {
public:
    explicit sc_batch_kernel(const decoder_plan& plan)
        : d_plan(plan), d_tree(plan.tree), d_pitch(round_up(plan.tree.size(), 128) / 8 + block),
          d_codewords(d_pitch * byte_lanes) {}

    [[nodiscard]] std::size_t capacity() const override { return byte_lanes; }
    [[nodiscard]] float rms() const override { return sc_rms(d_plan); }

    void decode(const value_rows& values, std::size_t /*frames*/, prefetcher upcoming) override {
        spread_frames(values.narrow, values.pitch);
        d_tree.decode(upcoming);
        collect_codewords();
    }

    void take_codeword(std::size_t frame, word* codeword) override {
        std::memcpy(codeword, &d_codewords[frame * d_pitch],
                    words_for(d_plan.tree.size()) * sizeof(word));
    }

private:
    void spread_frames(const std::int8_t* values, std::size_t pitch) {
        const int* inputs = d_plan.recovery.inputs().data();
        const std::size_t count = d_plan.recovery.inputs().size();
        hn::Vec<byte_tag>* rows = d_tree.inputs();
        for (std::size_t start = 0; start < count; start += block) {
            // The last square overlaps the one before rather than run past the end.
            const std::size_t first = count < block ? 0 : std::min(start, count - block);
            const std::int8_t* from = values + first;
            transpose(
                [&](std::size_t i) NUPGA_INLINE {
                    return load_blocks(byte_tag(), from + i * pitch, block * pitch);
                },
                [&](std::size_t i, hn::Vec<byte_tag> row) NUPGA_INLINE {
                    if (count >= block || i < count) {
                        rows[inputs[first + i]] = row;
                    }
                });
        }
    }

    void collect_codewords() {
        for (std::size_t start = 0; 8 * start < d_plan.tree.size(); start += block) {
            const hn::Vec<byte_tag>* rows = d_tree.codewords() + start;
            std::int8_t* to = &d_codewords[start];
            const std::size_t pitch = d_pitch;
            transpose([=](std::size_t i) NUPGA_INLINE { return rows[i]; },
                      [=](std::size_t i, hn::Vec<byte_tag> bytes) NUPGA_INLINE {
                          store_blocks(bytes, byte_tag(), to + i * pitch, block * pitch);
                      });
        }
    }

    const decoder_plan& d_plan;
    sc_frames d_tree;
    std::size_t d_pitch;
    std::vector<std::int8_t> d_codewords;
};

/// SC for one frame, with the least delay.
class sc_single_kernel final : public kernel {
public:
    explicit sc_single_kernel(const decoder_plan& plan) : d_plan(plan), d_tree(plan.tree) {}

    [[nodiscard]] std::size_t capacity() const override { return 1; }
    [[nodiscard]] float rms() const override { return sc_rms(d_plan); }

    void decode(const value_rows& rows, std::size_t /*frames*/, prefetcher /*upcoming*/) override {
        const std::int8_t* values = rows.narrow;
        std::int8_t* llrs = d_tree.inputs();
        for (const run& stretch : d_plan.recovery.input_runs()) {
            std::copy_n(values + stretch.index, stretch.count, llrs + stretch.position);
        }
        if (d_plan.recovery.input_runs().empty()) {
            for (const int input : d_plan.recovery.inputs()) {
                llrs[input] = *values++;
            }
        }
        d_tree.decode();
    }

    void take_codeword(std::size_t /*frame*/, word* codeword) override {
        const byte_tag d;
        const std::size_t size = round_up(d_plan.tree.size(), word_bits);
        for (std::size_t i = 0; i < size; i += byte_lanes) {
            const auto ones = hn::Lt(hn::Load(d, d_tree.decisions() + i), hn::Zero(d));
            hn::StoreMaskBits(d, ones, reinterpret_cast<std::uint8_t*>(codeword) + i / 8);
        }
        if (d_plan.tree.size() < word_bits) {
            *codeword &= (word{1} << d_plan.tree.size()) - 1;
        }
    }

private:
    const decoder_plan& d_plan;
    sc_positions d_tree;
};

std::unique_ptr<kernel> new_sc_kernel(const decoder_plan& plan, bool frames_in_lanes) {
    if (frames_in_lanes) {
        return std::make_unique<sc_batch_kernel>(plan);
    }
    return std::make_unique<sc_single_kernel>(plan);
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(new_sc_kernel);

std::unique_ptr<kernel> make_sc_kernel(const decoder_plan& plan, bool frames_in_lanes) {
    return HWY_DYNAMIC_DISPATCH(new_sc_kernel)(plan, frames_in_lanes);
}

} // namespace gr::nupga
#endif
