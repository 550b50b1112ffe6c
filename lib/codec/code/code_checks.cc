#include "code/code_checks.h"

#include "bits/packed_bits.h"
#include "refuse.h"

#include <algorithm>

namespace gr::nupga {
namespace {

constexpr std::size_t max_parity_sources = 1U << 20U;

enum class role : std::uint8_t { zero, info, one, parity };

void check_range(const char* field, const std::vector<int>& positions, int size) {
    for (const int position : positions) {
        if (position < 0 || position >= size) {
            refuse(field, " holds ", position, ": use positions from 0 to ", size - 1);
        }
    }
}

void sort_set(const char* field, std::vector<int>& positions, int size) {
    check_range(field, positions, size);
    if (!std::is_sorted(positions.begin(), positions.end())) {
        std::sort(positions.begin(), positions.end());
    }
    const auto twice = std::adjacent_find(positions.begin(), positions.end());
    if (twice != positions.end()) {
        refuse(field, " holds ", *twice, " twice: list each position once");
    }
}

void check_sizes(const code_description& code) {
    const int size = code.mother_length;
    if (size < min_length || size > max_length || !is_power_of_two(size)) {
        refuse("mother_length is ", size, ": use a power of two from 2 to ", max_length);
    }
    const std::size_t extension = code.extension_positions.size();
    const std::size_t length = code.sent_positions.size() + extension;
    if (length < min_length || length > max_length) {
        refuse("sent_positions and extension_positions give length ", length,
               ": use a length from 2 to ", max_length);
    }
    if (size + extension > max_length) {
        refuse("extension_positions adds ", extension, " bits to mother_length ", size,
               ": keep their sum within ", max_length);
    }
}

void check_crc(const code_description& code) {
    const std::uint64_t polynomial = code.crc_polynomial;
    const int width = degree_of(polynomial);
    if (polynomial != 0 && (width < 1 || width > max_crc_width || polynomial % 2 == 0)) {
        refuse("crc polynomial is 0x", std::hex, polynomial, std::dec,
               ": use an odd one of degree 1 to 32, with its leading term (0x61 is x^6+x^5+1)");
    }
    if (std::uint64_t{code.crc_mask} >> width != 0) {
        refuse("crc_mask is ", code.crc_mask, ": use a value that fits the CRC's ", width, " bits");
    }
    if (code.info_positions.size() <= static_cast<std::size_t>(width)) {
        refuse("info_positions holds ", code.info_positions.size(), " positions and the CRC takes ",
               width, ": add positions for a payload of at least one bit");
    }
}

void check_interleaver(code_description& code) {
    if (code.interleaver.empty()) {
        return;
    }
    const std::size_t size = code.info_positions.size();
    if (code.interleaver.size() != size) {
        refuse("interleaver has ", code.interleaver.size(), " entries: give one for each of the ",
               size, " information positions, or none");
    }
    std::vector<int> sorted = code.interleaver;
    sort_set("interleaver", sorted, static_cast<int>(size));
    if (sorted == code.interleaver) {
        code.interleaver.clear();
    }
}

void sort_parity_checks(code_description& code) {
    std::size_t sources = 0;
    for (auto& check : code.parity_checks) {
        check_range("parity_checks", {check.position}, code.mother_length);
        sort_set("parity_checks", check.sources, code.mother_length);
        if (!check.sources.empty() && check.sources.back() >= check.position) {
            refuse("parity_checks makes position ", check.position, " depend on position ",
                   check.sources.back(), ": use earlier positions only");
        }
        sources += check.sources.size();
    }
    if (sources > max_parity_sources) {
        refuse("parity_checks has ", sources, " sources: use at most ", max_parity_sources);
    }
    std::sort(code.parity_checks.begin(), code.parity_checks.end(),
              [](const auto& a, const auto& b) { return a.position < b.position; });
}

std::vector<role> assign_roles(const code_description& code) {
    std::vector<role> roles(code.mother_length, role::zero);
    const auto assign = [&](const char* field, int position, role given) {
        if (roles[position] != role::zero) {
            refuse(field, " holds ", position, ", which already has a value: list a position once ",
                   "among info_positions, frozen_ones and parity_checks");
        }
        roles[position] = given;
    };
    for (const int position : code.info_positions) {
        assign("info_positions", position, role::info);
    }
    for (const int position : code.frozen_ones) {
        assign("frozen_ones", position, role::one);
    }
    for (const auto& check : code.parity_checks) {
        assign("parity_checks", check.position, role::parity);
    }
    return roles;
}

void check_shortening(const code_description& code, const std::vector<role>& roles) {
    const std::vector<word> shortened = mask_of(code.shortened_positions, code.mother_length);
    std::vector<word> valid = shortened;
    for_butterflies(valid, code.mother_length, [](word& low, word high) { low &= high; });
    for (int bit = 1; valid != shortened; bit *= 2) {
        for (const int position : code.shortened_positions) {
            if (bit_at(shortened.data(), position | bit) == 0) {
                refuse("shortened_positions is not a valid set: it holds ", position, " but not ",
                       position | bit, ". Setting any bit of a member must give a member");
            }
        }
    }
    for (const int position : code.shortened_positions) {
        if (roles[position] != role::zero) {
            refuse("shortened_positions holds ", position, ", which is not frozen to zero: ",
                   "take it out of info_positions, frozen_ones and parity_checks");
        }
    }
    for (const int position : code.sent_positions) {
        if (bit_at(shortened.data(), position) != 0) {
            refuse("shortened_positions holds ", position,
                   ", which is also in sent_positions: ", "take it out of one of them");
        }
    }
}

/// Polarizes an erasure pattern, to refuse codes that fail even without noise.
void check_reception(const code_description& code) {
    std::vector<word> known = mask_of(code.sent_positions, code.mother_length);
    for (const int position : code.shortened_positions) {
        xor_bit(known.data(), position, 1);
    }
    for_butterflies(known, code.mother_length, [](word& low, word& high) {
        const word both = low & high;
        high |= low;
        low = both;
    });
    const std::vector<word> extended = mask_of(code.extension_positions, code.mother_length);
    for (const int position : code.info_positions) {
        if (bit_at(known.data(), position) == 0 && bit_at(extended.data(), position) == 0) {
            refuse("info_positions holds ", position, ", which puncturing erases: freeze it, or ",
                   "send more bits. This frame cannot carry these ", code.info_positions.size(),
                   " bits of payload and CRC");
        }
    }
}

} // namespace

int degree_of(std::uint64_t polynomial) {
    return polynomial == 0 ? 0 : 63 - __builtin_clzll(polynomial);
}

void normalize_and_check(code_description& description) {
    check_sizes(description);
    const int size = description.mother_length;
    sort_set("info_positions", description.info_positions, size);
    sort_set("shortened_positions", description.shortened_positions, size);
    sort_set("frozen_ones", description.frozen_ones, size);
    check_range("sent_positions", description.sent_positions, size);
    check_range("extension_positions", description.extension_positions, size);
    sort_parity_checks(description);
    check_crc(description);
    check_interleaver(description);

    if (description.systematic &&
        !(description.frozen_ones.empty() && description.parity_checks.empty())) {
        refuse("systematic is set, but the code has frozen_ones or parity_checks: drop either");
    }
    const std::vector<role> roles = assign_roles(description);
    for (const int position : description.extension_positions) {
        if (roles[position] != role::info) {
            refuse("extension_positions holds ", position, ", which is frozen: use info_positions");
        }
    }
    check_shortening(description, roles);
    check_reception(description);
}

} // namespace gr::nupga
