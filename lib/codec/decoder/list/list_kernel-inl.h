// Highway includes this once for each target.
#if defined(NUPGA_LIST_KERNEL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_LIST_KERNEL_INL_H
#undef NUPGA_LIST_KERNEL_INL_H
#else
#define NUPGA_LIST_KERNEL_INL_H
#endif

#include "decoder/kernel.h"
#include "decoder/list/list_tree-inl.h"
#include "decoder/llr_scales.h"

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Loads frames into a list_tree, and gives its messages out in order.
template <std::size_t L, class State, class Interface>
class list_kernel : public Interface {
public:
    explicit list_kernel(const decoder_plan& plan)
        : d_map(plan.map), d_tree(plan.tree, metric_shift(plan)),
          d_idle(list::frames > 1 ? plan.recovery.inputs().size() : 0, certain) {
        for (const int position : plan.tree.known_zeros()) {
            for (std::size_t frame = 0; frame < list::frames; ++frame) {
                inputs(frame)[place_of(position)] = certain;
            }
        }
        plan_loading(plan.recovery);
    }

    [[nodiscard]] std::size_t capacity() const override { return list::frames; }

    NUPGA_CALLED void decode(const std::int16_t* rows, std::size_t pitch, std::size_t frames,
                             prefetcher upcoming) override {
        for (std::size_t frame = 0; frame < std::max(frames, d_occupied); ++frame) {
            load(frame < frames ? rows + frame * pitch : d_idle.data(), frame);
        }
        d_occupied = frames;
        d_tree.decode(upcoming);
        list::for_vectors([&](std::size_t v) NUPGA_INLINE {
            hn::StoreU(d_tree.state().metrics()[v], typename list::tag(),
                       &d_metrics[v * list::lanes]);
        });
    }

    NUPGA_CALLED bool take_message(std::size_t frame, frame_bits& bits) override {
        const std::size_t best = best_place(frame);
        d_metrics[best] = taken;
        const auto& rows = d_tree.codewords();
        char* codeword = reinterpret_cast<char*>(bits.codeword.data());
        for (std::size_t i = 0; i < rows.size(); ++i) {
            std::memcpy(codeword + 2 * i, rows[i].data() + best, 2);
        }
        return d_map.read(bits);
    }

protected:
    using list = path_list<L>;
    static constexpr std::int16_t certain = 0x7FFF;
    static constexpr std::int16_t taken = 0x7FFF;

    struct single {
        std::uint32_t index;
        std::uint32_t place;
    };

    /// The lane of a frame's least metric. Of equals, the path with the lowest number wins.
    [[nodiscard]] std::size_t best_place(std::size_t frame) const {
        if constexpr (list::is_short) {
            const std::int16_t* metrics = &d_metrics[frame * list::group];
            int best = taken * L;
            for (std::size_t number = 0; number < L; ++number) {
                best =
                    std::min(best, static_cast<int>(metrics[list::place_of(number)] * L + number));
            }
            return frame * list::group + list::place_of(best % L);
        } else {
            const typename list::tag d;
            typename list::row metrics;
            list::for_vectors([&](std::size_t v) NUPGA_INLINE {
                metrics[v] = hn::LoadU(d, &d_metrics[v * list::lanes]);
            });
            const auto least = list::least(metrics);
            std::size_t v = 0;
            while (hn::AllFalse(d, hn::Eq(metrics[v], least))) {
                ++v;
            }
            return v * list::lanes + hn::FindFirstTrue(d, hn::Eq(metrics[v], least));
        }
    }

    /// Where the first frame's member of this index is in an array of vectors.
    static std::uint32_t place_of(std::size_t index) {
        return static_cast<std::uint32_t>(index / list::group * list::lanes + index % list::group);
    }

    aliased_lane* inputs(std::size_t frame) {
        return reinterpret_cast<aliased_lane*>(d_tree.inputs()) + frame * list::group;
    }

    void load(const std::int16_t* values, std::size_t frame) {
        aliased_lane* llrs = inputs(frame);
        for (const run stretch : d_pieces) {
            for (std::size_t i = 0; i < stretch.count; i += piece) {
                std::memcpy(llrs + place_of(stretch.position + i), values + stretch.index + i,
                            piece * sizeof(*values));
            }
        }
#pragma GCC unroll 4
        for (const single& value : d_singles) {
            llrs[value.place] = values[value.index];
        }
    }

    /// Sorts the values into whole pieces of consecutive inputs, and the rest.
    void plan_loading(const rate_recovery& recovery) {
        std::size_t index = 0;
        const auto add_singles = [&](std::size_t end) {
            for (; index < end; ++index) {
                d_singles.push_back(
                    {static_cast<std::uint32_t>(index), place_of(recovery.inputs()[index])});
            }
        };
        for (const run& stretch : recovery.input_runs()) {
            const std::size_t head = round_up(stretch.position, piece) - stretch.position;
            if (stretch.count >= head + piece) {
                add_singles(stretch.index + head);
                d_pieces.push_back(
                    {index, stretch.position + head, (stretch.count - head) / piece * piece});
                index += d_pieces.back().count;
            }
        }
        add_singles(recovery.inputs().size());
    }

    static constexpr std::size_t piece = std::min(list::group, block_lanes);

    const message_map& d_map;
    list_tree<L, State> d_tree;
    /// A frame without doubts. In lanes that are not needed it causes no forks.
    std::vector<std::int16_t> d_idle;
    std::size_t d_occupied = list::frames;
    std::vector<run> d_pieces;
    std::vector<single> d_singles;
    std::array<std::int16_t, list::lanes * list::vectors> d_metrics{};
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
