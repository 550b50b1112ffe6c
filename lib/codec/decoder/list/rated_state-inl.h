// Highway includes this once for each target.
#if defined(NUPGA_RATED_STATE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_RATED_STATE_INL_H
#undef NUPGA_RATED_STATE_INL_H
#else
#define NUPGA_RATED_STATE_INL_H
#endif

#include "decoder/list/dropped_mass-inl.h"
#include "decoder/list/path_state-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// A path_state that keeps account of the probability that it drops (Yuan, Duffy and Médard, arXiv
/// 2412.03623).
///
/// A metric is that of a path's likeliest word. All its words together are likelier, by the doubt
/// in the LLRs still ahead: log(1 + e^-|LLR|) for each. So a path's mass is set by its metric plus
/// the doubt behind it. Survivors are still chosen by the metric alone.
template <std::size_t L>
class rated_state : public path_state<L> {
public:
    using base = path_state<L>;
    using typename base::list, typename base::row, typename base::vector;

    static constexpr bool is_rated = true;

    explicit rated_state(int /*shift*/) : base(0) {}

    HWY_INLINE void reset() {
        base::reset();
        d_dropped.reset();
        d_doubts = list::filled(list::all(0));
        d_live = list::all(-1);
    }

    [[nodiscard]] const dropped_mass<L>& dropped() const { return d_dropped; }
    [[nodiscard]] const row& doubts() const { return d_doubts; }

    /// What the doubt in up to sixteen rows of LLRs costs each path.
    template <std::size_t Count>
    static HWY_INLINE row doubt(const row* llrs) {
        row result;
        list::for_vectors([&](std::size_t v) NUPGA_INLINE {
            vector fine = list::all(16);
            times<Count, Count <= 4>(
                [&](std::size_t i) NUPGA_INLINE { fine = hn::Add(fine, fine_doubt(llrs[i][v])); });
            result[v] = hn::ShiftRight<5>(fine);
        });
        return result;
    }

    /// Pays for a node that has so many tests.
    HWY_INLINE void penalize(const row& penalties, const row& doubts, int tests) {
        const vector best = list::least(list::each(sum(), d_metrics, penalties));
        base::penalize(penalties);
        d_doubts = list::each(sum(), d_doubts, doubts);
        d_dropped.pass(tests, hn::SaturatedAdd(best, list::least(d_doubts)));
        d_doubts = base::relative(d_doubts);
    }

    HWY_INLINE void charge(const row& doubts) {
        const auto add = [this](vector total, vector more) NUPGA_INLINE {
            return hn::SaturatedAdd(total, hn::And(more, d_live));
        };
        d_doubts = list::each(add, d_doubts, doubts);
    }

    /// Drops the opposite of each path's bit.
    HWY_INLINE void drop_flipped(const row& magnitudes) {
        list::for_vectors([&](std::size_t v) NUPGA_INLINE {
            d_dropped.add(hn::SaturatedAdd(weight(v), magnitudes[v]), d_live);
        });
    }

    /// Takes the hard decisions on up to sixteen rows, and drops all other words.
    template <std::size_t Count>
    HWY_INLINE void decide(const row* llrs) {
        const row costs = doubt<Count>(llrs);
        list::for_vectors([&](std::size_t v) NUPGA_INLINE {
            // Half of the doubt stands in for the words that differ in more than one bit.
            const vector metric = hn::SaturatedAdd(weight(v), hn::ShiftRight<1>(costs[v]));
            times<Count, Count <= 4>([&](std::size_t i) NUPGA_INLINE {
                d_dropped.add(hn::SaturatedAdd(metric, magnitude(llrs[i][v])), d_live);
            });
        });
        charge(costs);
    }

    [[nodiscard]] HWY_INLINE bool is_contested(const row& magnitudes) const {
        return L > 1 && base::is_contested(magnitudes);
    }

    HWY_INLINE row fork(const row& magnitudes, row& bits) {
        const row kept = d_metrics;
        const row flipped = list::each(sum(), kept, magnitudes);
        const row origins = base::fork(magnitudes, bits);
        // Candidates above the new worst were dropped, and so were those at it that found no room.
        vector above = list::all(0);
        list::for_vectors([&](std::size_t v) NUPGA_INLINE {
            const auto drop = [&](vector metric) NUPGA_INLINE {
                const vector lost = hn::VecFromMask(typename list::tag(), hn::Gt(metric, d_worst));
                d_dropped.add(hn::SaturatedAdd(metric, d_doubts[v]), hn::And(lost, d_live));
                above = hn::Sub(above, lost);
            };
            drop(kept[v]);
            drop(flipped[v]);
        });
        d_doubts = typename list::mover(origins)(d_doubts);
        d_dropped.add_many(hn::SaturatedAdd(d_worst, list::least(d_doubts)),
                           hn::And(hn::Sub(list::all(L), list::total(above)), d_live));
        return origins;
    }

    /// Runs split() on a node of information bits that some frame contests. The other frames must
    /// come out as they would alone, so they sit it out, and decide() then takes the node whole.
    template <class Split, class Decide>
    HWY_INLINE row split_where_contested(const row& magnitudes, const Split& split,
                                         const Decide& decide) {
        const vector best = list::least(list::each(sum(), d_metrics, magnitudes));
        const vector settled = hn::VecFromMask(typename list::tag(), hn::Gt(best, d_worst));
        const vector outer = d_live;
        d_live = hn::AndNot(settled, outer);
        const row origins = split();
        d_live = hn::And(settled, outer);
        if (!hn::AllTrue(typename list::tag(), hn::Eq(d_live, list::all(0)))) {
            decide();
        }
        d_live = outer;
        return origins;
    }

private:
    using base::d_metrics, base::d_worst;

    static HWY_INLINE vector magnitude(vector llr) { return hn::Max(llr, negate(llr)); }

    /// In 32nds of a step. log2(1 + 2^-x) is within 0.01 of (1 - x / 15.4)^8.
    static HWY_INLINE vector fine_doubt(vector llr) {
        static_assert(steps_per_bit == 32);
        const vector rest = hn::Max(hn::Sub(list::all(494), magnitude(llr)), list::all(0));
        vector power = hn::Mul(rest, list::all(66));
        times<3, true>([&](std::size_t)
                           NUPGA_INLINE { power = hn::MulFixedPoint15(power, power); });
        return hn::MulFixedPoint15(power, list::all(1066));
    }

    [[nodiscard]] HWY_INLINE vector weight(std::size_t v) const {
        return hn::SaturatedAdd(d_metrics[v], d_doubts[v]);
    }

    dropped_mass<L> d_dropped;
    /// Each path's doubt so far, less the least at the last frozen bit.
    row d_doubts;
    /// All ones in the lanes of the frames that do not sit out the present node.
    vector d_live;
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
