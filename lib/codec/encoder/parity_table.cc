#include "encoder/parity_table.h"

#include <utility>

namespace gr::nupga {
namespace {

/// Adds to some checks the later ones of their word that depend on them. own is that word's feeds.
word with_dependents(word checks, const word* own, word in_word) {
    for (word rest = in_word; rest != 0; rest &= rest - 1) {
        const int bit = __builtin_ctzll(rest);
        checks ^= (checks >> bit & 1U) * own[bit];
    }
    return checks;
}

} // namespace

parity_table::parity_table(const code& polar_code) {
    const std::vector<parity_check>& checks = polar_code.description().parity_checks;
    std::vector<word> feeds(checks.empty() ? 0 : round_up(polar_code.mother_length(), word_bits));
    for (auto check = checks.begin(); check != checks.end();) {
        const std::size_t index = check->position / word_bits;
        word in_word = 0;
        for (; check != checks.end() && check->position / word_bits == index; ++check) {
            const word own_bit = word{1} << (check->position % word_bits);
            in_word |= own_bit;
            for (const int source : check->sources) {
                feeds[source] |= own_bit;
            }
        }
        add_target(index, in_word, feeds);
    }
}

void parity_table::add_target(std::size_t index, word checks, std::vector<word>& feeds) {
    std::array<word, word_bits> own{};
    std::copy_n(&feeds[index * word_bits], word_bits, own.begin());
    target added{index, {}};
    for (std::size_t first = 0; first < (index + 1) * word_bits; first += 4) {
        word* four = &feeds[first];
        if ((four[0] | four[1] | four[2] | four[3]) == 0) {
            continue;
        }
        term part{static_cast<std::uint32_t>(first / word_bits),
                  static_cast<std::uint32_t>(first % word_bits),
                  {}};
        for (unsigned bit = 0; bit < 4; ++bit) {
            const word column = with_dependents(std::exchange(four[bit], 0), own.data(), checks);
            for (unsigned lower = 0; lower < 1U << bit; ++lower) {
                part.sums[(1U << bit) + lower] = part.sums[lower] ^ column;
            }
        }
        added.terms.push_back(part);
    }
    d_targets.push_back(std::move(added));
}

void parity_table::set_checks(word* source) const {
    for (const target& to : d_targets) {
        word checks = 0;
        for (const term& part : to.terms) {
            checks ^= part.sums[source[part.index] >> part.shift & 15U];
        }
        source[to.index] |= checks;
    }
}

} // namespace gr::nupga
