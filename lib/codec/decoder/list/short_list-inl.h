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

/// Chooses the paths of a list of up to 32 with a sorting network, and moves them with shuffles.
template <std::size_t L>
struct short_list : paths<L> {
    using layout = paths<L>;
    using layout::all, layout::each, layout::for_vectors, layout::group, layout::vectors;
    using typename layout::row, typename layout::tag, typename layout::vector;

    /// A sort key holds a metric, the decided bit and the path's number in sixteen bits.
    static constexpr int number_bits = __builtin_ctzll(L);
    static constexpr int max_metric = 1023;

    /// A path's lane in the first frame. Neighbours lie in different vectors, so that the most
    /// frequent steps of sorting need no shuffle.
    static constexpr std::size_t place_of(std::size_t number) {
        return number % vectors * layout::lanes + number / vectors;
    }

    static HWY_INLINE row numbers() {
        row result;
        for_vectors([&](std::size_t v) NUPGA_INLINE {
            result[v] = hn::Or(layout::template tabulated<first_number>(), all(v));
        });
        return result;
    }

    /// For each path, the address of its ancestor in the row's vectors end to end.
    static HWY_INLINE row unmoved() {
        row result;
        for_vectors([&](std::size_t v) NUPGA_INLINE {
            result[v] = hn::Add(layout::template tabulated<own_address>(), all(v * group * 0x202));
        });
        return result;
    }

    /// The lanes that some origins point to, for a lone frame that is shuffled by bytes.
    static HWY_INLINE vector ancestors(vector origins) { return hn::ShiftRight<9>(origins); }

    /// Gives each path its ancestor's values. See paths::unmoving.
    class mover {
    public:
        HWY_INLINE explicit mover(const row& origins) {
            times<sources, true>([&](std::size_t from) NUPGA_INLINE {
                const auto shuffle = [&](vector origin) NUPGA_INLINE {
                    return sources == 1 ? origin
                                        : within_block(hn::Xor(origin, all(0x1010 * from)));
                };
                d_shuffles[from] = each(shuffle, origins);
            });
        }

        template <std::size_t Count, class Compute>
        HWY_INLINE void fill(row* HWY_RESTRICT out, const Compute& compute) const {
            times<Count, true>([&](std::size_t i) NUPGA_INLINE {
                for_vectors([&](std::size_t v) NUPGA_INLINE {
                    out[i][v] = compute(
                        i, v, [&](const row& values) NUPGA_INLINE { return fetch(values, v); });
                });
            });
        }

        HWY_INLINE row operator()(const row& values) const {
            row moved;
            for_vectors([&](std::size_t v) NUPGA_INLINE { moved[v] = fetch(values, v); });
            return moved;
        }

    private:
        /// The shuffles that it takes to reach every path.
        static constexpr std::size_t sources =
            layout::shuffles_lanes ? 1 : std::max<std::size_t>(L / block_lanes, 1);

        /// Makes addresses past a block's end fetch zeros. ARM's do so already.
        static HWY_INLINE vector within_block(vector addresses) {
            return HWY_ARCH_X86 ? hn::Add(addresses, all(0x7070)) : addresses;
        }

        [[nodiscard]] HWY_INLINE vector fetch(const row& values, std::size_t v) const {
            if constexpr (sources == 1) {
                return layout::shuffle(values[0], d_shuffles[0][0]);
            } else {
                vector moved = all(0);
                times<sources, true>([&](std::size_t from) NUPGA_INLINE {
                    moved = hn::Or(
                        moved, hn::TableLookupBytesOr0(values.block(from), d_shuffles[from][v]));
                });
                return moved;
            }
        }

        std::array<row, sources> d_shuffles;
    };

    /// Keeps the best L of the paths that take bits at metrics and the opposite bits at
    /// flipped_metrics. Updates metrics and bits, and returns the origins.
    static HWY_INLINE row fork(row& metrics, const row& flipped_metrics, vector worst, row& bits) {
        const auto key = [](vector metric, vector bit, vector number) NUPGA_INLINE {
            const vector low = hn::Or(hn::ShiftLeft<number_bits>(bit), number);
            // The offset lets signed comparisons use all sixteen bits.
            const vector high = hn::ShiftLeft<number_bits + 1>(hn::Min(metric, all(max_metric)));
            return hn::Xor(hn::Xor(low, all(-0x8000)), high);
        };
        const row opposite = each([](vector b) NUPGA_INLINE { return hn::Xor(b, all(1)); }, bits);
        const row unsorted = each(key, metrics, bits, numbers());
        row kept = unsorted;
        row flipped = each(key, flipped_metrics, opposite, numbers());
        sort<L>(kept);
        sort<L>(flipped);

        row origins;
        for_vectors([&](std::size_t v) NUPGA_INLINE {
            const vector rival = layout::template partners<group - 1>(flipped[vectors - 1 - v]);
            vector best = hn::Min(kept[v], rival);
            if constexpr (layout::frames > 1) {
                // A frame with nothing to gain stays as it is, whatever its neighbours do.
                best = hn::IfThenElse(hn::Gt(layout::least(flipped_metrics), worst), unsorted[v],
                                      best);
            }
            metrics[v] = hn::Add(hn::ShiftRight<number_bits + 1>(best), all(0x4000 >> number_bits));
            bits[v] = hn::And(hn::ShiftRight<number_bits>(best), all(1));
            origins[v] = layout::addresses(places_of(hn::And(best, all(L - 1))));
        });
        return origins;
    }

private:
    static constexpr std::size_t first_number(std::size_t lane) {
        return layout::member_at(lane) * vectors;
    }

    static constexpr std::size_t own_address(std::size_t lane) {
        return layout::address(lane, layout::member_at(lane));
    }

    /// All ones in the lanes that take the greater key of two that are Distance lanes apart.
    template <std::size_t Distance>
    static constexpr std::size_t upper_of_pair(std::size_t lane) {
        return (lane ^ Distance) < lane ? 0xFFFF : 0;
    }

    static HWY_INLINE vector places_of(vector numbers) {
        if constexpr (vectors == 1) {
            return numbers;
        } else {
            const vector first = hn::ShiftLeft<__builtin_ctzll(group)>(numbers);
            const vector member = hn::ShiftRight<__builtin_ctzll(vectors)>(numbers);
            return hn::And(hn::Or(first, member), all(L - 1));
        }
    }

    /// Bitonic sort of each Size keys, in the order of the paths' numbers.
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
                const auto upper =
                    hn::MaskFromVec(layout::template tabulated<upper_of_pair<across>>());
                keys[v] = hn::IfThenElse(upper, high, low);
            }
        });
    }
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
