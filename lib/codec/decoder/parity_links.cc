#include "decoder/parity_links.h"

#include "bits/packed_bits.h"

#include <algorithm>

namespace gr::nupga {
namespace {

using matrix = std::array<std::uint16_t, block_bits>;

/// The sources of the checks in one block, sorted by the block that they lie in.
class block_sources {
public:
    explicit block_sources(std::size_t blocks) : d_matrices(blocks), d_used(blocks) {}

    void toggle(std::size_t bit, std::size_t source) {
        const std::size_t block = source / block_bits;
        if (d_used[block] == 0) {
            d_used[block] = 1;
            d_blocks.push_back(block);
        }
        d_matrices[block][bit] ^= 1U << (source % block_bits);
    }

    /// Gives a bit the sources of an earlier check of the same block, in place of that check.
    void inherit(std::size_t bit, std::size_t earlier) {
        for (const std::size_t block : d_blocks) {
            d_matrices[block][bit] ^= d_matrices[block][earlier];
        }
    }

    /// Calls take(block, matrix) for each block with sources, and forgets them.
    template <class Take>
    void drain(const Take& take) {
        for (const std::size_t block : d_blocks) {
            take(block, d_matrices[block]);
            d_matrices[block] = {};
            d_used[block] = 0;
        }
        d_blocks.clear();
    }

private:
    std::vector<matrix> d_matrices;
    std::vector<std::uint8_t> d_used;
    std::vector<std::size_t> d_blocks;
};

/// Turns a map between the source bits of two blocks into one between their words, and returns
/// what each bit of the first word adds to the second.
matrix columns_between_words(matrix rows) {
    for (unsigned half = 1; half < block_bits; half *= 2) {
        const unsigned lows = 0xFFFFU / ((1U << half) + 1);
        for (std::uint16_t& row : rows) {
            row ^= (row & lows) << half;
        }
        for (std::size_t i = 0; i < block_bits; i = (i + half + 1) & ~std::size_t{half}) {
            rows[i] ^= rows[i + half];
        }
    }
    matrix columns{};
    for (std::size_t i = 0; i < block_bits; ++i) {
        for (unsigned rest = rows[i]; rest != 0; rest &= rest - 1) {
            columns[__builtin_ctz(rest)] |= 1U << i;
        }
    }
    return columns;
}

parity_link::table table_of(const std::uint16_t* columns, std::size_t byte) {
    parity_link::table table{};
    for (unsigned value = 1; value < table.size(); ++value) {
        table[value] = table[value & (value - 1)] ^ (columns[__builtin_ctz(value)] >> (8 * byte));
    }
    return table;
}

/// Blocks come in order, so the byte is one of the last two targets or a new one.
parity_link::target& target_of(parity_link& link, std::size_t byte) {
    std::vector<parity_link::target>& targets = link.targets;
    for (std::size_t back = 1; back <= std::min<std::size_t>(targets.size(), 2); ++back) {
        if (targets[targets.size() - back].byte == byte) {
            return targets[targets.size() - back];
        }
    }
    return targets.emplace_back(parity_link::target{byte, {}, {}});
}

} // namespace

void parity_link::add(const std::uint8_t* left, std::uint16_t* right) const {
    for (const target& to : targets) {
        unsigned sum = 0;
#pragma GCC unroll 4
        for (std::size_t i = 0; i < to.nibbles.size(); ++i) {
            sum ^= to.tables[i][left[to.nibbles[i]]];
        }
        right[to.byte / 2] ^= sum << (to.byte % 2 * 8);
    }
}

parity_links::parity_links(const code& polar_code)
    : d_size(polar_code.mother_length()),
      d_varying(mask_of(polar_code.description().info_positions, d_size)), d_links(1),
      d_link_index(d_size), d_receives(2 * d_size) {
    const std::vector<word> informs = d_varying;
    const std::vector<parity_check>& checks = polar_code.description().parity_checks;
    block_sources found(checks.empty() ? 0 : round_up(d_size, block_bits) / block_bits);
    for (auto check = checks.begin(); check != checks.end();) {
        const std::size_t block = check->position / block_bits;
        for (; check != checks.end() && check->position / block_bits == block; ++check) {
            const std::size_t bit = check->position % block_bits;
            for (const int source : check->sources) {
                if (bit_at(d_varying.data(), source) == 0) {
                    continue;
                }
                d_varying[check->position / word_bits] |= word{1} << (check->position % word_bits);
                if (source / block_bits == block && bit_at(informs.data(), source) == 0) {
                    found.inherit(bit, source % block_bits);
                } else {
                    found.toggle(bit, source);
                }
            }
        }
        found.drain([&](std::size_t from, const matrix& sources) {
            if (from == block) {
                link_within(block, sources);
            } else {
                link_blocks(from, block, sources);
            }
        });
    }
}

void parity_links::link_blocks(std::size_t from, std::size_t to, const matrix& sources) {
    if (sources == matrix{}) {
        return;
    }
    std::size_t node = d_size / block_bits + to;
    d_receives[node] = 1;
    std::size_t half = 1;
    for (; 2 * half <= (from ^ to); half *= 2) {
        node /= 2;
        d_receives[node] = 1;
    }
    add_terms(node / 2, from % half, to % half, sources, block_bits);
}

void parity_links::link_within(std::size_t block, const matrix& sources) {
    const std::size_t size = std::min(d_size, block_bits);
    for (std::size_t half = 1; half < size; half *= 2) {
        for (std::size_t start = 0; start < size; start += 2 * half) {
            matrix part{};
            for (std::size_t i = 0; i < half; ++i) {
                part[i] = (sources[start + half + i] >> start) & ((1U << half) - 1);
            }
            if (part != matrix{}) {
                add_terms((d_size + block * block_bits + start) / (2 * half), 0, 0, part, half);
            }
        }
    }
}

void parity_links::add_terms(std::size_t node, std::size_t from, std::size_t to,
                             const matrix& sources, std::size_t bits) {
    if (d_link_index[node] == 0) {
        d_link_index[node] = static_cast<std::uint16_t>(d_links.size());
        d_links.emplace_back();
    }
    const matrix columns = columns_between_words(sources);
    for (std::size_t first = 0; first < bits; first += 4) {
        for (std::size_t byte = 0; byte < 2; ++byte) {
            const parity_link::table table = table_of(&columns[first], byte);
            if (table != parity_link::table{}) {
                parity_link::target& target = target_of(d_links[d_link_index[node]], 2 * to + byte);
                target.nibbles.push_back(
                    static_cast<std::uint16_t>((from * block_bits + first) / 4));
                target.tables.push_back(table);
            }
        }
    }
}

} // namespace gr::nupga
