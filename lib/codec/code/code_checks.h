#pragma once

#include <gnuradio/nupga/code.h>

namespace gr::nupga {

/// The degree of a polynomial given with its leading term; 0 for no polynomial.
int degree_of(std::uint64_t polynomial);

/// Sorts the description's sets and throws std::invalid_argument unless it is a decodable code.
void normalize_and_check(code_description& description);

} // namespace gr::nupga
