// Highway includes this once for each target.
#if defined(NUPGA_WEAKEST_FIRST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NUPGA_WEAKEST_FIRST_INL_H
#undef NUPGA_WEAKEST_FIRST_INL_H
#else
#define NUPGA_WEAKEST_FIRST_INL_H
#endif

#include "decoder/list/node_rows-inl.h"
#include "decoder/parity_links.h"

HWY_BEFORE_NAMESPACE();
namespace gr::nupga::HWY_NAMESPACE {

/// Decodes a free or even node of 4 to 16 bits without descending it (Hashemi, Condo and Gross).
///
/// Each path starts from its hard decisions and tries to flip them, the weakest first, until no
/// flip can enter the list. In an even node each flip also turns the very weakest bit, the pivot.
template <std::size_t L>
class weakest_first {
public:
    using list = path_list<L>;
    using row = typename list::row;
    using vector = typename list::vector;

    /// Sets the code bits and returns the origins.
    NUPGA_CALLED static row decode(path_state<L>& state, const row* llrs, std::size_t size,
                                   bool even, row& decided) {
        std::array<row, block_bits> keys;
        row bits = rank(llrs, size, keys.data());
        row key = next_key(keys.data(), size, list::filled(list::all(-1)));
        row pivot = list::filled(list::all(0));
        if (even) {
            const row odd = list::each(odd_parity, bits);
            state.penalize(list::each(magnitude_if, odd, key));
            bits = list::each(flip_if, odd, list::each(bit_of, key), bits);
            pivot = list::each(turn_if, odd, key);
            key = next_key(keys.data(), size, key);
        }
        row origins = list::unmoved();
        // The keys stay with the paths that entered the node.
        row own_key = key;
        for (std::size_t tried = even ? 1 : 0; tried < size; ++tried) {
            const row cost = list::each(cost_of, own_key, pivot);
            if (!state.is_contested(cost)) {
                break;
            }
            row flips = list::filled(list::all(0));
            const row later = state.fork(cost, flips);
            const typename list::mover move(later);
            flips = list::each([](vector flip) NUPGA_INLINE { return hn::Neg(flip); }, flips);
            row change = list::each(bit_of, own_key);
            if (even) {
                change = list::each(exclusive_or(), change, list::each(bit_of, pivot));
                pivot = list::each(turn_if, flips, move(pivot));
            }
            bits = list::each(flip_if, flips, move(change), move(bits));
            origins = move(origins);
            key = next_key(keys.data(), size, key);
            own_key = typename list::mover(origins)(key);
        }
        decided = bits;
        return origins;
    }

private:
    /// A key is a magnitude above a position's four bits. A pivot's sign says that it is flipped.
    static constexpr int greatest_magnitude = 2047;
    static constexpr int sign = -0x8000;

    /// Makes the keys, and returns the hard decisions.
    static HWY_INLINE row rank(const row* llrs, std::size_t size, row* HWY_RESTRICT keys) {
        row bits;
        list::for_vectors([&](std::size_t v) NUPGA_INLINE {
            vector some = list::all(0);
            vector position = list::all(size);
            for (std::size_t end = size; end > 0; end -= 4) {
                times<4, true>([&](std::size_t back) NUPGA_INLINE {
                    const vector llr = llrs[end - 1 - back][v];
                    const vector magnitude =
                        hn::Min(hn::Max(llr, negate(llr)), list::all(greatest_magnitude));
                    position = hn::Sub(position, list::all(1));
                    keys[end - 1 - back][v] = hn::Or(hn::ShiftLeft<4>(magnitude), position);
                    some = hn::Sub(hn::Add(some, some), hn::BroadcastSignBit(llr));
                });
            }
            bits[v] = some;
        });
        return bits;
    }

    /// Each path's least key above the last one.
    static HWY_INLINE row next_key(const row* keys, std::size_t size, const row& last) {
        row next;
        list::for_vectors([&](std::size_t v) NUPGA_INLINE {
            // With wrapping, this takes the key after the last one to the bottom of the range.
            const vector offset = hn::Sub(list::all(0x7FFF), last[v]);
            vector least = list::all(0x7FFF);
            for (std::size_t first = 0; first < size; first += 4) {
                const auto at = [&](std::size_t i)
                                    NUPGA_INLINE { return hn::Add(keys[first + i][v], offset); };
                least = hn::Min(least, hn::Min(hn::Min(at(0), at(1)), hn::Min(at(2), at(3))));
            }
            next[v] = hn::Sub(least, offset);
        });
        return next;
    }

    static HWY_INLINE vector cost_of(vector key, vector pivot) {
        const vector turning = hn::ShiftRight<4>(hn::AndNot(list::all(sign), pivot));
        return hn::Add(hn::ShiftRight<4>(key), flipped(turning, pivot));
    }

    /// The key's position as a bit in a lane.
    static HWY_INLINE vector bit_of(vector key) {
        const vector both_bytes = hn::Mul(hn::And(key, list::all(15)), list::all(0x101));
        return hn::TableLookupBytes(list::template tabulated<bits_of_byte>(),
                                    hn::Xor(both_bytes, list::all(0x800)));
    }

    /// In each block, eight bytes of one bit each, and eight zeros.
    static constexpr std::size_t bits_of_byte(std::size_t lane) {
        return lane % block_lanes < 4 ? std::size_t{0x201} << (lane % 4 * 2) : 0;
    }

    // Conditions are lanes of all ones or all zeros.

    static HWY_INLINE vector odd_parity(vector bits) {
        times<4, true>([&](std::size_t step) NUPGA_INLINE {
            bits = hn::Xor(bits, hn::ShiftLeftSame(bits, 1 << step));
        });
        return hn::BroadcastSignBit(bits);
    }

    static HWY_INLINE vector magnitude_if(vector condition, vector key) {
        return hn::And(condition, hn::ShiftRight<4>(key));
    }

    static HWY_INLINE vector flip_if(vector condition, vector change, vector bits) {
        return hn::Xor(bits, hn::And(condition, change));
    }

    static HWY_INLINE vector turn_if(vector condition, vector pivot) {
        return flip_if(condition, list::all(sign), pivot);
    }
};

} // namespace gr::nupga::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
