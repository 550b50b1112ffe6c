#pragma once

#include "frame_coder.h"

#include <list>
#include <mutex>

namespace gr::nupga {

/// A block's coders for its latest codes, in bounded memory. Any thread may use it.
class coder_cache {
public:
    struct entry {
        /// What current_code() gives.
        code polar_code;
        std::unique_ptr<frame_coder> coder;
        /// The value of the tag for the block's output.
        pmt::pmt_t tag;
    };

    coder_cache(frame_role role, coder_maker make_coder)
        : d_role(role), d_make_coder(std::move(make_coder)) {}

    /// The entry for the code that a block is made with. It has no tag.
    [[nodiscard]] std::shared_ptr<const entry> first(const code& polar_code) const;

    /// A tag says what the input's frames are. Both throw std::invalid_argument.
    std::shared_ptr<const entry> for_tag(const pmt::pmt_t& value) { return get(code_value(value)); }
    std::shared_ptr<const entry> for_request(const pmt::pmt_t& value);

private:
    std::shared_ptr<const entry> get(const code_value& value);
    [[nodiscard]] bool matches_rates() const;

    frame_role d_role;
    coder_maker d_make_coder;
    std::mutex d_mutex;
    /// The most recently used comes first.
    std::list<std::pair<code_value, std::shared_ptr<const entry>>> d_entries;
    int d_total_length = 0;
};

} // namespace gr::nupga
