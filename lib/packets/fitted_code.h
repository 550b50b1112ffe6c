#pragma once

#include <gnuradio/nupga/code.h>

namespace gr::nupga::packets {

/// Rates are whole numbers of 120ths, which holds every common one exactly.
constexpr int rate_unit = 120;

/// The air format's code of `length` bits for `message_bits`, so far without a CRC.
///
/// Nearly every packet needs a new code, and both ends must agree on it for good. So this is NUPGA
/// in integers and in O(N), and owes nothing to design(). docs/reference/air-formats.md has it.
code_description fitted_code(int length, int message_bits, int rate_steps);

/// Two indices into the message. Format 2's odd rounds add the weak bit to the strong one.
struct moved_bit {
    int weak;
    int strong;
};

/// The bits of a fitted code that find a better place once its length is doubled, in ascending
/// order. None if that length would exceed max_length. docs/reference/air-formats.md has it.
std::vector<moved_bit> moved_bits(const code_description& fitted, int rate_steps);

} // namespace gr::nupga::packets
