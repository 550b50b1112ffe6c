// Highway includes this once for each target.
#if defined(NUPGA_PATH_STATE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_PATH_STATE_INL_H
#undef NUPGA_PATH_STATE_INL_H
#else
#define NUPGA_PATH_STATE_INL_H
#endif

#include "decoder/list/long_list-inl.h"
#include "decoder/list/short_list-inl.h"
#include "decoder/min_sum-inl.h"

#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

template <std::size_t L>
using path_list = std::conditional_t<L <= longest_short_list, short_list<L>, long_list<L>>;

/// The metrics of the paths, and every change to them.
///
/// A metric is the sum of the magnitudes of the LLRs that the path contradicts, less the best
/// path's, and at most max_metric.
template <std::size_t L>
class path_state {
public:
    using list = path_list<L>;
    using row = typename list::row;
    using vector = typename list::vector;

    static constexpr bool is_rated = false;

    /// Metrics count in steps of 2^shift LLR steps.
    explicit path_state(int shift) : d_shift(shift) {}

    /// Starts with one path. The others are copies of it that any rival displaces.
    void reset() {
        d_worst = list::all(list::max_metric);
        const auto initial = [&](vector number) NUPGA_INLINE {
            return hn::IfThenZeroElse(hn::Eq(number, list::all(0)), d_worst);
        };
        d_metrics = list::each(initial, list::numbers());
    }

    [[nodiscard]] const row& metrics() const { return d_metrics; }
    [[nodiscard]] int shift() const { return d_shift; }

    /// Takes the best path's share out of a row of penalties, so that long sums do not saturate.
    static HWY_INLINE row relative(const row& penalties) {
        const vector least = list::least(penalties);
        return list::each([least](vector p) NUPGA_INLINE { return hn::Sub(p, least); }, penalties);
    }

    HWY_INLINE void penalize(const row& penalties) {
        const row metrics = metrics_after(penalties);
        const auto settle = [least = list::least(metrics)](vector metric) NUPGA_INLINE {
            return hn::Min(hn::Sub(metric, least), list::all(list::max_metric));
        };
        d_metrics = list::each(settle, metrics);
        // This way the search for the worst need not wait for the best.
        d_worst = settle(list::greatest(metrics));
    }

    /// Whether contradicting an LLR of these magnitudes could win some path a place in the list.
    [[nodiscard]] HWY_INLINE bool is_contested(const row& magnitudes) const {
        const vector best = list::fold(minimum(), metrics_after(magnitudes));
        return !hn::AllTrue(typename list::tag(), hn::Gt(best, d_worst));
    }

    /// Lets each path take its bit or, for the magnitude, the opposite one. Returns the origins.
    HWY_INLINE row fork(const row& magnitudes, row& bits) {
        const row origins = list::fork(d_metrics, metrics_after(magnitudes), d_worst, bits);
        d_worst = list::greatest(d_metrics);
        return origins;
    }

protected:
    row d_metrics{};
    vector d_worst{};

private:
    [[nodiscard]] HWY_INLINE row metrics_after(const row& penalties) const {
        const auto add = [this](vector metric, vector penalty) NUPGA_INLINE {
            return hn::SaturatedAdd(metric, hn::ShiftRightSame(penalty, d_shift));
        };
        return list::each(add, d_metrics, penalties);
    }

    int d_shift;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
