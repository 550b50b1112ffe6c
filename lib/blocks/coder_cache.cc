#include "coder_cache.h"

#include <algorithm>

namespace gr::nupga {

namespace {

constexpr std::size_t most_entries = 64;
/// A decoder's memory grows with its length.
constexpr int most_total_length = 4 * max_length;

bool are_equal(const code_value& a, const code_value& b) {
    // Tags mostly share one file, which then need not be read.
    return a.mother == b.mother && (a.file == b.file || pmt::equal(a.file, b.file));
}

} // namespace

bool coder_cache::matches_rates() const {
    return d_role == frame_role::rate_matcher || d_role == frame_role::rate_recovery;
}

std::shared_ptr<const coder_cache::entry> coder_cache::first(const code& polar_code) const {
    const stream_code input{polar_code, d_role == frame_role::rate_matcher};
    return std::make_shared<entry>(entry{polar_code, d_make_coder(input), {}});
}

std::shared_ptr<const coder_cache::entry> coder_cache::for_request(const pmt::pmt_t& value) {
    code_value input(value);
    if (matches_rates()) {
        input.mother = d_role == frame_role::rate_matcher;
    }
    return get(input);
}

std::shared_ptr<const coder_cache::entry> coder_cache::get(const code_value& value) {
    {
        const std::lock_guard lock(d_mutex);
        const auto found = std::find_if(d_entries.begin(), d_entries.end(), [&](const auto& kept) {
            return are_equal(kept.first, value);
        });
        if (found != d_entries.end()) {
            d_entries.splice(d_entries.begin(), d_entries, found);
            return found->second;
        }
    }

    const stream_code input = value.parsed();
    const stream_code output{input.matched,
                             matches_rates() ? d_role == frame_role::rate_recovery : input.mother};
    auto made = std::make_shared<const entry>(
        entry{matches_rates() ? input.matched : input.of_frames(), d_make_coder(input),
              make_code_value(output, value.file)});

    const std::lock_guard lock(d_mutex);
    d_entries.emplace_front(value, made);
    d_total_length += made->polar_code.mother_length();
    while (d_entries.size() > most_entries || d_total_length > most_total_length) {
        d_total_length -= d_entries.back().second->polar_code.mother_length();
        d_entries.pop_back();
    }
    return made;
}

} // namespace gr::nupga
