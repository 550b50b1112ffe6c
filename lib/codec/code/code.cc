#include <gnuradio/nupga/code.h>

#include "code/code_checks.h"

#include <utility>

namespace gr::nupga {
namespace {

/// 64-bit FNV-1a over little-endian 32-bit words. Code files store the result, so it is fixed.
class hasher {
public:
    void add(std::uint64_t word) {
        for (unsigned shift = 0; shift < 32; shift += 8) {
            d_hash = (d_hash ^ ((word >> shift) & 0xFFU)) * 0x100000001B3U;
        }
    }

    void add(const std::vector<int>& positions) {
        add(positions.size());
        for (const int position : positions) {
            add(position);
        }
    }

    [[nodiscard]] std::string hexadecimal() const {
        std::string digits;
        for (int shift = 60; shift >= 0; shift -= 4) {
            digits += "0123456789abcdef"[(d_hash >> shift) & 0xFU];
        }
        return digits;
    }

private:
    std::uint64_t d_hash = 0xCBF29CE484222325U;
};

} // namespace

code::code(code_description description) {
    normalize_and_check(description);
    d_description = std::make_shared<const code_description>(std::move(description));
}

int code::length() const {
    return static_cast<int>(d_description->sent_positions.size() +
                            d_description->extension_positions.size());
}

int code::payload() const {
    return static_cast<int>(d_description->info_positions.size()) - crc_width();
}

int code::crc_width() const {
    return degree_of(d_description->crc_polynomial);
}

std::string code::fingerprint() const {
    const code_description& fields = description();
    hasher hash;
    hash.add(fields.mother_length);
    hash.add(fields.crc_polynomial);
    hash.add(fields.crc_polynomial >> 32U);
    hash.add(fields.crc_mask);
    hash.add(fields.systematic ? 1U : 0U);
    for (const auto* positions :
         {&fields.info_positions, &fields.interleaver, &fields.sent_positions,
          &fields.shortened_positions, &fields.extension_positions, &fields.frozen_ones}) {
        hash.add(*positions);
    }
    for (const auto& check : fields.parity_checks) {
        hash.add(check.position);
        hash.add(check.sources);
    }
    return hash.hexadecimal();
}

} // namespace gr::nupga
