// Highway includes this once for each target.
#if defined(NUPGA_DROPPED_MASS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_DROPPED_MASS_INL_H
#undef NUPGA_DROPPED_MASS_INL_H
#else
#define NUPGA_DROPPED_MASS_INL_H
#endif

#include "decoder/list/paths-inl.h"
#include "decoder/llr_scales.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// The summed probability of the paths that have left the list, where a metric of 0 stands for 1.
///
/// Each lane adds up its own share in a float. A frozen bit halves it, since half of the words that
/// were never explored would break that bit.
template <std::size_t L>
class dropped_mass {
public:
    using list = paths<L>;
    using vector = typename list::vector;

    HWY_INLINE void reset() {
        d_even = d_odd = hn::Zero(float_tag());
        d_lead = list::all(0);
    }

    /// Adds paths of these metrics, in the lanes that are all ones.
    HWY_INLINE void add(vector metrics, vector lanes) {
        const vector masses = hn::And(power_of_half(hn::SaturatedSub(metrics, d_lead)), lanes);
        d_even = hn::Add(d_even, even(masses));
        d_odd = hn::Add(d_odd, odd(masses));
    }

    /// Adds count paths of one metric to each frame. Both are the same in all of its lanes.
    HWY_INLINE void add_many(vector metric, vector count) {
        const vector mass = power_of_half(hn::SaturatedSub(metric, d_lead));
        const floats share = hn::Set(float_tag(), 1.F / list::group);
        const auto counts = hn::ShiftRight<16>(hn::BitCast(word_tag(), count));
        const floats each = hn::Mul(hn::Mul(odd(mass), share), hn::ConvertTo(float_tag(), counts));
        d_even = hn::Add(d_even, each);
        d_odd = hn::Add(d_odd, each);
    }

    /// Follows the list as it passes frozen bits, and takes rebased off all its metrics.
    HWY_INLINE void pass(int frozen_bits, vector rebased) {
        const vector lead =
            hn::SaturatedSub(hn::Add(d_lead, list::all(frozen_bits * steps_per_bit)), rebased);
        // Only whole halvings are exact, so the rest waits in d_lead.
        d_lead = hn::And(lead, list::all(steps_per_bit - 1));
        const vector factor = power_of_half(
            hn::Max(hn::Min(hn::Sub(lead, d_lead), list::all(reach)), list::all(-reach)));
        d_even = within_reach(hn::Mul(d_even, even(factor)));
        d_odd = within_reach(hn::Mul(d_odd, odd(factor)));
    }

    /// Writes each frame's sum.
    HWY_INLINE void store(float* frames) const {
        std::array<std::array<float, list::lanes / 2>, 2> shares{};
        std::array<std::int16_t, list::lanes> leads{};
        hn::StoreU(d_even, float_tag(), shares[0].data());
        hn::StoreU(d_odd, float_tag(), shares[1].data());
        hn::StoreU(d_lead, typename list::tag(), leads.data());
        for (std::size_t frame = 0; frame < list::frames; ++frame) {
            double total = 0;
            for (std::size_t lane = frame * list::group; lane < (frame + 1) * list::group; ++lane) {
                total += shares[lane % 2][lane / 2];
            }
            frames[frame] = static_cast<float>(total) * mass_of(leads[frame * list::group]);
        }
    }

private:
    using word_tag = hn::Repartition<std::int32_t, typename list::tag>;
    using float_tag = hn::Repartition<float, typename list::tag>;
    using floats = hn::Vec<float_tag>;

    /// Sums and factors stay within 2^-60 and 2^60, so that no product leaves the normal floats.
    static constexpr int reach = 60 * steps_per_bit;

    /// The upper half of a float near 2^(-steps / steps_per_bit): a straight line between powers.
    static HWY_INLINE vector power_of_half(vector steps) {
        const vector limited = hn::Min(steps, list::all(100 * steps_per_bit));
        return hn::Sub(list::all(0x3F80), hn::Mul(limited, list::all(128 / steps_per_bit)));
    }

    static HWY_INLINE floats even(vector halves) {
        return hn::BitCast(float_tag(), hn::ShiftLeft<16>(hn::BitCast(word_tag(), halves)));
    }

    static HWY_INLINE floats odd(vector halves) {
        const auto upper = hn::And(hn::BitCast(word_tag(), halves), hn::Set(word_tag(), ~0xFFFF));
        return hn::BitCast(float_tag(), upper);
    }

    static HWY_INLINE floats within_reach(floats sums) {
        return hn::Min(hn::Max(sums, hn::Set(float_tag(), 0x1p-60F)),
                       hn::Set(float_tag(), 0x1p60F));
    }

    floats d_even;
    floats d_odd;
    vector d_lead;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
