#include "decoder/kernel.h"
#include "decoder/llr_scales.h"
#include "simd/targets.h"

#include <gnuradio/nupga/decoder.h>

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/list/rated_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "decoder/list/list_kernel-inl.h"
#include "decoder/list/rated_state-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

template <std::size_t L>
class rated_list_kernel final : public list_kernel<L, rated_state<L>, rated_kernel> {
public:
    using base = list_kernel<L, rated_state<L>, rated_kernel>;
    using base::base;

    NUPGA_CALLED void decode(const std::int16_t* rows, std::size_t pitch, std::size_t frames,
                             prefetcher upcoming) override {
        base::decode(rows, pitch, frames, upcoming);
        const rated_state<L>& state = this->d_tree.state();
        state.dropped().store(d_dropped.data());
        // Whole words have no doubt ahead, so their metrics alone compare them.
        for (std::size_t frame = 0; frame < frames; ++frame) {
            d_dropped[frame] /= mass_of(state.doubts().data()[this->best_place(frame)]);
        }
    }

    [[nodiscard]] float dropped(std::size_t frame) const override { return d_dropped[frame]; }

    [[nodiscard]] NUPGA_CALLED float next_mass(std::size_t frame) const override {
        return mass_of(this->d_metrics[this->best_place(frame)]);
    }

    [[nodiscard]] float untaken(std::size_t frame) const override {
        double total = 0;
        for (std::size_t number = 0; number < L; ++number) {
            total += mass_of(this->d_metrics[frame * list::group + list::place_of(number)]);
        }
        return static_cast<float>(total);
    }

private:
    using typename base::list;

    std::array<float, list::frames> d_dropped{};
};

template <std::size_t L>
std::unique_ptr<rated_kernel> new_rated_kernel_up_to(const decoder_plan& plan, std::size_t size) {
    if constexpr (L > 1) {
        if (size < L) {
            return new_rated_kernel_up_to<L / 2>(plan, size);
        }
    }
    return std::make_unique<rated_list_kernel<L>>(plan);
}

std::unique_ptr<rated_kernel> new_rated_kernel(const decoder_plan& plan, int list_size) {
    return new_rated_kernel_up_to<max_list_size>(plan, list_size);
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(new_rated_kernel);

std::unique_ptr<rated_kernel> make_rated_kernel(const decoder_plan& plan, int list_size) {
    return HWY_DYNAMIC_DISPATCH(new_rated_kernel)(plan, list_size);
}

} // namespace gr::nupga
#endif
