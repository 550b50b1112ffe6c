#include "decoder/kernel.h"
#include "simd/targets.h"

#include <gnuradio/nupga/decoder.h>

#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/list/list_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "decoder/list/list_tree-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// The root mean square that makes a step about 0.05 of a true LLR where the code begins to work,
/// so that max_metric stands for a path some e^50 times less likely than the best. From rate 1/7
/// up, the eight bits of the input set the limit instead.
double metric_rms(const decoder_plan& plan) {
    return std::min(64 * std::sqrt(plan.load()), std::max(24.0, 44 * plan.load()));
}

/// At very low rates the channel needs finer steps than that, by this power of two.
int metric_shift(const decoder_plan& plan) {
    return std::max(0, 3 - std::ilogb(metric_rms(plan)));
}

template <std::size_t L>
class list_kernel final : public kernel {
public:
    explicit list_kernel(const decoder_plan& plan)
        : d_tree(plan.tree, metric_shift(plan)),
          d_rms(static_cast<float>(std::ldexp(metric_rms(plan), metric_shift(plan)))) {
        for (const int position : plan.tree.known_zeros()) {
            for (std::size_t frame = 0; frame < list::frames; ++frame) {
                inputs(frame)[place_of(position)] = 0x7FFF;
            }
        }
        plan_loading(plan.recovery);
    }

    [[nodiscard]] std::size_t capacity() const override { return list::frames; }
    [[nodiscard]] float rms() const override { return d_rms; }

    void decode(const value_rows& values, std::size_t frames, prefetcher /*upcoming*/) override {
        for (std::size_t frame = 0; frame < frames; ++frame) {
            if (values.is_wide[frame]) {
                load(values.wide + frame * values.pitch, frame);
            } else {
                load(values.narrow + frame * values.pitch, frame);
            }
        }
        d_tree.decode();
        list::for_vectors([&](std::size_t v) NUPGA_INLINE {
            hn::StoreU(d_tree.metrics()[v], typename list::tag(), &d_metrics[v * list::lanes]);
        });
    }

    void take_codeword(std::size_t frame, word* codeword) override {
        std::size_t best = frame * list::group;
        for (std::size_t path = 1; path < L; ++path) {
            const std::size_t place = frame * list::group + place_of(path);
            best = d_metrics[place] < d_metrics[best] ? place : best;
        }
        d_metrics[best] = 0x7FFF;

        const auto& rows = d_tree.codewords();
        for (std::size_t i = 0; i < rows.size(); ++i) {
            std::memcpy(reinterpret_cast<char*>(codeword) + 2 * i,
                        reinterpret_cast<const char*>(&rows[i]) + 2 * best, 2);
        }
    }

private:
    using list = path_list<L>;
    static constexpr std::size_t block = 8;

    struct single {
        std::uint32_t index;
        std::uint32_t place;
    };

    /// Where the first frame's member of this index is in an array of vectors.
    static std::uint32_t place_of(std::size_t index) {
        return static_cast<std::uint32_t>(index / list::group * list::lanes + index % list::group);
    }

    aliased_lane* inputs(std::size_t frame) {
        return reinterpret_cast<aliased_lane*>(d_tree.inputs()) + frame * list::group;
    }

    template <class Value>
    void load(const Value* values, std::size_t frame) {
        aliased_lane* llrs = inputs(frame);
        for (const run& stretch : d_blocks) {
            const hn::Full128<std::int16_t> d;
            for (std::size_t i = 0; i < stretch.count; i += block) {
                const auto some =
                    hn::LoadU(hn::FixedTag<Value, block>(), values + stretch.index + i);
                aliased_lane* place = llrs + place_of(stretch.position + i);
                if constexpr (sizeof(Value) == 1) {
                    hn::Store(hn::PromoteTo(d, some), d, place);
                } else {
                    hn::Store(some, d, place);
                }
            }
        }
#pragma GCC unroll 4
        for (const single& value : d_singles) {
            llrs[value.place] = std::int16_t{values[value.index]};
        }
    }

    /// Sorts the values into whole blocks of consecutive inputs, and the rest.
    void plan_loading(const rate_recovery& recovery) {
        std::size_t index = 0;
        const auto add_singles = [&](std::size_t end) {
            for (; index < end; ++index) {
                d_singles.push_back(
                    {static_cast<std::uint32_t>(index), place_of(recovery.inputs()[index])});
            }
        };
        for (const run& stretch : recovery.input_runs()) {
            const std::size_t head = round_up(stretch.position, block) - stretch.position;
            if (list::group >= block && stretch.count >= head + block) {
                add_singles(stretch.index + head);
                d_blocks.push_back(
                    {index, stretch.position + head, (stretch.count - head) / block * block});
                index += d_blocks.back().count;
            }
        }
        add_singles(recovery.inputs().size());
    }

    list_tree<L> d_tree;
    float d_rms;
    std::vector<run> d_blocks;
    std::vector<single> d_singles;
    std::array<std::int16_t, list::lanes * list::vectors> d_metrics{};
};

template <std::size_t L>
std::unique_ptr<kernel> new_list_kernel_up_to(const decoder_plan& plan, std::size_t list_size) {
    if constexpr (L > 1) {
        if (list_size < L) {
            return new_list_kernel_up_to<L / 2>(plan, list_size);
        }
    }
    return std::make_unique<list_kernel<L>>(plan);
}

std::unique_ptr<kernel> new_list_kernel(const decoder_plan& plan, int list_size) {
    return new_list_kernel_up_to<max_list_size>(plan, list_size);
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(new_list_kernel);

std::unique_ptr<kernel> make_list_kernel(const decoder_plan& plan, int list_size) {
    return HWY_DYNAMIC_DISPATCH(new_list_kernel)(plan, list_size);
}

} // namespace gr::nupga
#endif
