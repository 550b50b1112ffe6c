// Highway includes this once for each target.
#if defined(NUPGA_MARGIN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_MARGIN_INL_H
#undef NUPGA_MARGIN_INL_H
#else
#define NUPGA_MARGIN_INL_H
#endif

#include "decoder/min_sum-inl.h"
#include "decoder/sc/doubt.h"
#include "simd/vectors-inl.h"

#include <limits>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// The margin of a doubt_rule in each lane of a vector. The order of a node's LLRs does not show in
/// it, so both SC kernels come to the same.
template <class Tag>
class margin {
public:
    using vector = hn::Vec<Tag>;

    explicit margin(const doubt_rule& rule)
        : d_credits(rule.credits.data()), d_least(static_cast<value>(rule.least_margin)) {}

    HWY_INLINE void reset() { d_lanes = hn::Set(Tag(), highest); }

    [[nodiscard]] HWY_INLINE bool heeds(std::size_t node) const { return d_credits[node] != 0; }

    HWY_INLINE void decide(vector llr) { d_lanes = hn::Min(d_lanes, hn::Max(llr, negate(llr))); }

    /// Adds to a cost that of taking a zero.
    static HWY_INLINE vector with_zero(vector cost, vector llr) {
        return hn::SaturatedSub(cost, hn::Min(llr, hn::Zero(Tag())));
    }

    HWY_INLINE void freeze(std::size_t node, vector cost) {
        const auto credit = static_cast<value>(std::min<int>(d_credits[node], highest));
        d_lanes = hn::SaturatedAdd(d_lanes, hn::Sub(hn::Set(Tag(), credit), cost));
    }

    /// Decides a leaf that the extension repeats. extension(input) is an LLR from there.
    template <class Inputs>
    HWY_INLINE vector extend(const decoding_tree& tree, std::size_t leaf, vector llr,
                             const Inputs& extension) {
        vector cost = hn::Zero(Tag());
        for (const int input : tree.extensions(leaf)) {
            cost = with_zero(cost, f(llr, extension(input)));
            llr = hn::SaturatedAdd(llr, extension(input));
        }
        if (heeds(leaf)) {
            freeze(leaf, cost);
            decide(llr);
        }
        return llr;
    }

    /// A bit for each lane that is in doubt.
    [[nodiscard]] HWY_INLINE std::uint64_t doubts() const {
        return mask_bits(Tag(), hn::Lt(d_lanes, hn::Set(Tag(), d_least)));
    }

private:
    using value = hn::TFromD<Tag>;
    static constexpr value highest = std::numeric_limits<value>::max();

    vector d_lanes;
    const std::int16_t* d_credits;
    value d_least;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
