// Highway includes this once for each target.
#if defined(NUPGA_LONG_LIST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_LONG_LIST_INL_H
#undef NUPGA_LONG_LIST_INL_H
#else
#define NUPGA_LONG_LIST_INL_H
#endif

#include "decoder/list/paths-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Chooses and moves the paths of a list of 64 or more, in time proportional to its size.
/// Survivors keep their places, so only the replaced paths move. It has short_list's interface.
template <std::size_t L>
struct long_list : paths<L> {
    using layout = paths<L>;
    using layout::all, layout::vectors;
    using typename layout::row, typename layout::tag, typename layout::vector;

    static constexpr int max_metric = 2047;

    using path_numbers = std::array<std::uint8_t, L>;

    /// For each path, its ancestor's number.
    static HWY_INLINE row unmoved() { return layout::numbers(); }

    class mover {
    public:
        HWY_NOINLINE explicit mover(const row& origins) {
            const row own = unmoved();
            d_count =
                find(d_to, [&](std::size_t v) NUPGA_INLINE { return hn::Ne(origins[v], own[v]); });
            for (std::size_t i = 0; i < d_count; ++i) {
                d_from[i] = lanes_of(origins)[d_to[i]];
            }
        }

        HWY_NOINLINE row operator()(const row& values) const {
            row moved = values;
            aliased_lane* to = lanes_of(moved);
            const aliased_lane* from = lanes_of(values);
#pragma GCC unroll 4
            for (std::size_t i = 0, count = d_count; i < count; ++i) {
                to[d_to[i]] = from[d_from[i]];
            }
            return moved;
        }

    private:
        std::size_t d_count = 0;
        path_numbers d_to;
        path_numbers d_from;
    };

    static row fork(row& metrics, const row& flipped_metrics, vector worst, row& bits) {
        // The lowest threshold that L candidates reach. Ties at it make up the number.
        int low = 0;
        int high = hn::GetLane(worst);
        while (low < high) {
            const int middle = (low + high) / 2;
            if (count_above(metrics, flipped_metrics, middle) <= L) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        const vector threshold = all(low);
        path_numbers winners;
        path_numbers losers;
        std::size_t won = find(winners, [&](std::size_t v) NUPGA_INLINE {
            return hn::Lt(flipped_metrics[v], threshold);
        });
        const std::size_t lost =
            find(losers, [&](std::size_t v) NUPGA_INLINE { return hn::Gt(metrics[v], threshold); });
        if (won < lost) {
            find(winners, ties(flipped_metrics, threshold), won);
            won = lost;
        } else {
            find(losers, ties(metrics, threshold), lost);
        }

        const row old_bits = bits;
        row origins = unmoved();
        for (std::size_t i = 0; i < won; ++i) {
            lanes_of(metrics)[losers[i]] = lanes_of(flipped_metrics)[winners[i]];
            lanes_of(bits)[losers[i]] = 1 - lanes_of(old_bits)[winners[i]];
            lanes_of(origins)[losers[i]] = winners[i];
        }
        return origins;
    }

private:
    static aliased_lane* lanes_of(row& values) {
        return reinterpret_cast<aliased_lane*>(&values);
    }
    static const aliased_lane* lanes_of(const row& values) {
        return reinterpret_cast<const aliased_lane*>(&values);
    }

    static HWY_INLINE auto ties(const row& values, vector threshold) {
        return [&values, threshold](std::size_t v)
                   NUPGA_INLINE { return hn::Eq(values[v], threshold); };
    }

    static HWY_INLINE std::size_t count_above(const row& a, const row& b, int threshold) {
        vector count = all(0);
        for (std::size_t v = 0; v < vectors; ++v) {
            count = hn::Sub(count, hn::VecFromMask(tag(), hn::Gt(a[v], all(threshold))));
            count = hn::Sub(count, hn::VecFromMask(tag(), hn::Gt(b[v], all(threshold))));
        }
        return static_cast<std::size_t>(hn::GetLane(hn::SumOfLanes(tag(), count)));
    }

    /// Adds the paths that a test selects to the count already found, and returns the new count.
    template <class Test>
    static HWY_INLINE std::size_t find(path_numbers& found, const Test& test,
                                       std::size_t count = 0) {
        for (std::size_t first = 0; first < L; first += 64) {
            std::uint64_t selected = 0;
            for (std::size_t path = 0; path < 64; path += layout::lanes) {
                std::uint64_t bits = 0;
                hn::StoreMaskBits(tag(), test((first + path) / layout::lanes),
                                  reinterpret_cast<std::uint8_t*>(&bits));
                selected |= bits << path;
            }
            for (; selected != 0; selected &= selected - 1) {
                found[count++] = static_cast<std::uint8_t>(first + __builtin_ctzll(selected));
            }
        }
        return count;
    }
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
