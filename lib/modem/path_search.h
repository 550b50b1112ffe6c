#pragma once

#include "path.h"

#include <optional>

namespace gr::nupga::modem {

/// The delay of the strongest path that is left in a residual of half symbols, if it stands out
/// from the noise. Without known paths, it need not.
std::optional<double> search_path(const complex_vector& residual, const symbol_beliefs& beliefs,
                                  const std::vector<path>& known);

} // namespace gr::nupga::modem
