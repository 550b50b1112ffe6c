#include "decoder/kernel.h"
#include "decoder/llr_scales.h"
#include "simd/targets.h"

#include <gnuradio/nupga/decoder.h>

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/list/list_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "decoder/list/list_kernel-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

template <std::size_t L>
using plain_kernel = list_kernel<L, path_state<L>, kernel<std::int16_t>>;

template <std::size_t L>
std::unique_ptr<kernel<std::int16_t>> new_list_kernel_up_to(const decoder_plan& plan,
                                                            std::size_t list_size) {
    if constexpr (L > 2) {
        if (list_size < L) {
            return new_list_kernel_up_to<L / 2>(plan, list_size);
        }
    }
    return std::make_unique<plain_kernel<L>>(plan);
}

std::unique_ptr<kernel<std::int16_t>> new_list_kernel(const decoder_plan& plan, int list_size) {
    return new_list_kernel_up_to<max_list_size>(plan, list_size);
}

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::nupga {

HWY_EXPORT(new_list_kernel);

std::unique_ptr<kernel<std::int16_t>> make_list_kernel(const decoder_plan& plan, int list_size) {
    return HWY_DYNAMIC_DISPATCH(new_list_kernel)(plan, list_size);
}

} // namespace gr::nupga
#endif
