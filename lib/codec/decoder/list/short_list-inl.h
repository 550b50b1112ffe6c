// Highway includes this once for each target.
#if defined(NUPGA_SHORT_LIST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_SHORT_LIST_INL_H
#undef NUPGA_SHORT_LIST_INL_H
#else
#define NUPGA_SHORT_LIST_INL_H
#endif

#include "decoder/list/paths-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Chooses and moves the paths of a list of up to 32 with shuffles.
template <std::size_t L>
struct short_list : paths<L> {
    using layout = paths<L>;
    using layout::all, layout::each, layout::for_vectors, layout::group, layout::vectors;
    using typename layout::row, typename layout::tag, typename layout::vector;

    /// A sort key holds a metric, the decided bit and the path's number in sixteen bits.
    static constexpr int number_bits = __builtin_ctzll(L);
    static constexpr int max_metric = 1023;

    /// For each path, the byte shuffle that fetches its ancestor from the row's vectors end to end.
    static HWY_INLINE row unmoved() { return origins_of(layout::numbers()); }

    /// Rearranges rows so that each path gets its ancestor's value.
    class mover {
    public:
        HWY_INLINE explicit mover(const row& origins) {
            const hn::Repartition<std::int8_t, tag> d8;
            for_vectors([&](std::size_t from) NUPGA_INLINE {
                const auto shuffle = [&](vector origin) NUPGA_INLINE {
                    const auto local = hn::BitCast(d8, hn::Xor(origin, all(0x1010 * from)));
                    const auto elsewhere = hn::VecFromMask(d8, hn::Gt(local, hn::Set(d8, 15)));
                    return vectors == 1 ? origin : hn::BitCast(tag(), hn::Or(local, elsewhere));
                };
                d_shuffles[from] = each(shuffle, origins);
            });
        }

        HWY_INLINE row operator()(const row& values) const {
            row moved = layout::filled(all(0));
            for_vectors([&](std::size_t from) NUPGA_INLINE {
                const auto fetch = [&](vector others, vector shuffle) NUPGA_INLINE {
                    return hn::Or(others, hn::TableLookupBytesOr0(values[from], shuffle));
                };
                moved = each(fetch, moved, d_shuffles[from]);
            });
            return L == 1 ? values : moved;
        }

    private:
        std::array<row, vectors> d_shuffles;
    };

    /// Keeps the best L of the paths that take bits at metrics and the opposite bits at
    /// flipped_metrics. Updates metrics and bits, and returns the origins.
    static HWY_INLINE row fork(row& metrics, const row& flipped_metrics, vector worst, row& bits) {
        const auto key = [](vector metric, vector bit, vector number) NUPGA_INLINE {
            const vector low = hn::Or(hn::ShiftLeft<number_bits>(bit), number);
            // The offset lets signed comparisons use all sixteen bits.
            const vector high = hn::ShiftLeft<number_bits + 1>(hn::Min(metric, all(max_metric)));
            return hn::Or(hn::Xor(high, all(-0x8000)), low);
        };
        const row opposite = each([](vector b) NUPGA_INLINE { return hn::Xor(b, all(1)); }, bits);
        const row unsorted = each(key, metrics, bits, layout::numbers());
        row kept = unsorted;
        row flipped = each(key, flipped_metrics, opposite, layout::numbers());
        sort<L>(kept);
        sort<L>(flipped);

        // A frame with nothing to gain stays as it is, whatever its neighbours in the vector do.
        const auto settled = hn::Gt(layout::least(flipped_metrics), worst);
        row numbers;
        for_vectors([&](std::size_t v) NUPGA_INLINE {
            const vector rival = layout::template partners<group - 1>(flipped[vectors - 1 - v]);
            const vector best = hn::IfThenElse(settled, unsorted[v], hn::Min(kept[v], rival));
            metrics[v] = hn::Add(hn::ShiftRight<number_bits + 1>(best), all(0x4000 >> number_bits));
            bits[v] = hn::And(hn::ShiftRight<number_bits>(best), all(1));
            numbers[v] = hn::And(best, all(L - 1));
        });
        return origins_of(numbers);
    }

private:
    static HWY_INLINE row origins_of(const row& numbers) {
        return each([](vector number) NUPGA_INLINE { return layout::in_group(number); }, numbers);
    }

    /// Bitonic sort of each Size keys. Key i is in lane i / vectors of vector i % vectors, so the
    /// most frequent steps need no shuffle.
    template <std::size_t Size>
    static HWY_INLINE void sort(row& keys) {
        if constexpr (Size > 1) {
            sort<Size / 2>(keys);
            exchange<Size - 1>(keys);
            merge<Size / 4>(keys);
        }
    }

    template <std::size_t Distance>
    static HWY_INLINE void merge(row& keys) {
        if constexpr (Distance > 0) {
            exchange<Distance>(keys);
            merge<Distance / 2>(keys);
        }
    }

    /// Puts keys i and i xor Distance in order.
    template <std::size_t Distance>
    static HWY_INLINE void exchange(row& keys) {
        constexpr std::size_t across = Distance / vectors;
        const row before = keys;
        for_vectors([&](std::size_t v) NUPGA_INLINE {
            const std::size_t other = v ^ (Distance % vectors);
            const vector partner = layout::template partners<across>(before[other]);
            const vector low = hn::Min(before[v], partner);
            const vector high = hn::Max(before[v], partner);
            if constexpr (across == 0) {
                keys[v] = v < other ? low : high;
            } else {
                constexpr int top_bit = across >= 4 ? 4 : (across >= 2 ? 2 : 1);
                keys[v] = hn::IfThenElse(hn::TestBit(layout::lane(), all(top_bit)), high, low);
            }
        });
    }
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
