// Highway includes this once for each target.
#if defined(NUPGA_LONG_LIST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_LONG_LIST_INL_H
#undef NUPGA_LONG_LIST_INL_H
#else
#define NUPGA_LONG_LIST_INL_H
#endif

#include "decoder/list/paths-inl.h"
#include "decoder/list/survivor_table.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Chooses and moves the paths of a list of 64 or more, in time proportional to its size. It has
/// short_list's interface.
///
/// Survivors keep the order of their ancestors. So origins never descend, over any number of
/// forks, and moving a row is one merge-like pass over it.
template <std::size_t L>
struct long_list : paths<L> {
    using layout = paths<L>;
    using layout::all, layout::for_vectors, layout::lanes, layout::vectors;
    using typename layout::row, typename layout::tag, typename layout::vector;

    static constexpr int max_metric = 16383;

    static constexpr std::size_t place_of(std::size_t number) { return number; }

    static HWY_INLINE row numbers() {
        row result;
        vector next = layout::template tabulated<layout::member_at>();
        for_vectors([&](std::size_t v) NUPGA_INLINE {
            result[v] = next;
            next = hn::Add(next, all(lanes));
        });
        return result;
    }

    /// For each path, its ancestor's number.
    static HWY_INLINE row unmoved() { return numbers(); }
    static HWY_INLINE vector ancestors(vector origins) { return origins; }

    /// Each step serves one vector of paths from one window of ancestors, and then goes on to the
    /// next vector or to the next window. The origins must outlive the mover.
    class mover {
    public:
        HWY_INLINE explicit mover(const row& origins) : d_origins(origins) {
            if constexpr (windows > 2) {
                for_vectors([&](std::size_t v) NUPGA_INLINE {
                    const auto last = static_cast<std::size_t>(origins.data()[(v + 1) * lanes - 1]);
                    d_completes[v + last / window] = 1;
                });
            }
        }

        template <std::size_t Count, class Compute>
        HWY_INLINE void fill(row* HWY_RESTRICT out, const Compute& compute) const {
            std::array<vector, Count> served;
            times<Count, true>([&](std::size_t i) NUPGA_INLINE { served[i] = all(0); });
            const auto serve = [&](std::size_t v, std::size_t from) NUPGA_INLINE {
                const vector origins = d_origins[v];
                const auto earlier = hn::Lt(origins, all(from * window));
                const auto fetch = [&](const row& values)
                                       NUPGA_INLINE { return from_window(values, from, origins); };
                times<Count, true>([&](std::size_t i) NUPGA_INLINE {
                    const vector fetched = compute(i, v, fetch);
                    served[i] = windows <= 2 && from == 0
                                    ? fetched
                                    : hn::IfThenElse(earlier, served[i], fetched);
                    out[i][v] = served[i];
                });
            };
            if constexpr (windows <= 2) {
                // So few windows are quicker to try than to look up.
                for_vectors([&](std::size_t v) NUPGA_INLINE {
                    times<windows, true>([&](std::size_t from) NUPGA_INLINE { serve(v, from); });
                });
            } else {
                for (std::size_t step = 0, v = 0; v < vectors; v += d_completes[step++]) {
                    serve(v, step - v);
                }
            }
        }

        HWY_INLINE row operator()(const row& values) const {
            row moved;
            fill<1>(&moved, [&](std::size_t, std::size_t, const auto& fetch)
                                NUPGA_INLINE { return fetch(values); });
            return moved;
        }

    private:
        /// The paths that one shuffle reaches.
        static constexpr std::size_t window = layout::shuffles_lanes ? 2 * lanes : block_lanes;
        static constexpr std::size_t windows = L / window;

        static HWY_INLINE vector from_window(const row& values, std::size_t from, vector origins) {
#if HWY_TARGET == HWY_AVX3
            return {_mm512_permutex2var_epi16(values[2 * from].raw, origins.raw,
                                              values[2 * from + 1].raw)};
#else
            return layout::shuffle(values.block(from),
                                   layout::addresses(hn::And(origins, all(window - 1))));
#endif
        }

        const row& d_origins;
        /// For each step, 1 if it is the last for its vector.
        std::array<std::uint8_t, vectors + windows> d_completes{};
    };

    static HWY_INLINE row fork(row& metrics, const row& flipped_metrics, vector worst, row& bits) {
        // Each path's two candidates, side by side. A label is the path's number and the bit.
        alignas(64) std::array<std::int16_t, 2 * L> costs;
        alignas(64) std::array<std::int16_t, 2 * L> labels;
        const row own = numbers();
        for_vectors([&](std::size_t v) NUPGA_INLINE {
            const vector label = hn::Or(hn::Add(own[v], own[v]), bits[v]);
            hn::StoreInterleaved2(metrics[v], flipped_metrics[v], tag(), &costs[2 * v * lanes]);
            hn::StoreInterleaved2(label, hn::Xor(label, all(1)), tag(), &labels[2 * v * lanes]);
        });
        keep_best(costs.data(), labels.data(),
                  find_cut(metrics, flipped_metrics, hn::GetLane(worst)));

        row origins;
        for_vectors([&](std::size_t v) NUPGA_INLINE {
            const vector label = hn::Load(tag(), &labels[v * lanes]);
            metrics[v] = hn::Load(tag(), &costs[v * lanes]);
            bits[v] = hn::And(label, all(1));
            origins[v] = hn::ShiftRight<1>(label);
        });
        return origins;
    }

private:
    /// The candidates below the metric survive, and so many of those at it.
    struct cut {
        int metric;
        std::size_t ties;
    };

    /// Bisects for the highest metric that fewer than L candidates lie below.
    static HWY_INLINE cut find_cut(const row& kept, const row& flipped, int worst) {
        cut found{0, L};
        for (int step = 1 << (31 - __builtin_clz(worst | 1)); step > 0; step /= 2) {
            const vector limit = all(found.metric + step);
            std::size_t below = 0;
            for_vectors([&](std::size_t v) NUPGA_INLINE {
                below += hn::CountTrue(tag(), hn::Lt(kept[v], limit)) +
                         hn::CountTrue(tag(), hn::Lt(flipped[v], limit));
            });
            // Masks, because a branch here could not be predicted.
            const std::size_t too_few = below < L ? ~std::size_t{0} : 0;
            found.metric += static_cast<int>(step & too_few);
            found.ties ^= (found.ties ^ (L - below)) & too_few;
        }
        return found;
    }

    /// Moves the survivors to the front of both arrays, in their order.
    static HWY_INLINE void keep_best(std::int16_t* costs, std::int16_t* labels, cut limit) {
        const hn::Full128<std::int16_t> eight;
        std::size_t kept = 0;
        for (std::size_t first = 0; first < 2 * L; first += 64) {
            std::uint64_t chosen = 0;
            std::uint64_t tied = 0;
            times<64 / lanes, true>([&](std::size_t v) NUPGA_INLINE {
                const vector cost = hn::Load(tag(), costs + first + v * lanes);
                chosen |= mask_bits(tag(), hn::Lt(cost, all(limit.metric))) << (v * lanes);
                tied |= mask_bits(tag(), hn::Eq(cost, all(limit.metric))) << (v * lanes);
            });
            chosen |= first_ties(tied, limit.ties);
            times<8, true>([&](std::size_t part) NUPGA_INLINE {
                const std::size_t choice = chosen >> (8 * part) & 0xFFU;
                const auto shuffle = hn::Load(eight, survivors.shuffles[choice].data());
                const auto cost = hn::Load(eight, costs + first + 8 * part);
                const auto label = hn::Load(eight, labels + first + 8 * part);
                hn::StoreU(hn::TableLookupBytes(cost, shuffle), eight, costs + kept);
                hn::StoreU(hn::TableLookupBytes(label, shuffle), eight, labels + kept);
                kept += survivors.counts[choice];
            });
        }
    }

    /// The lowest set bits, as far as there is room, which they use up.
    static HWY_INLINE std::uint64_t first_ties(std::uint64_t tied, std::size_t& room) {
        const std::size_t taken = std::min(hwy::PopCount(tied), room);
        room -= taken;
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
        return _pdep_u64(_bzhi_u64(~std::uint64_t{0}, taken), tied);
#else
        std::uint64_t left_out = tied;
        for (std::size_t i = 0; i < taken; ++i) {
            left_out &= left_out - 1;
        }
        return tied ^ left_out;
#endif
    }
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
