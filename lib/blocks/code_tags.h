#pragma once

#include <gnuradio/nupga/code_block.h>

#include <optional>

namespace gr::nupga {

/// The code of a stream's frames.
struct stream_code {
    code matched;
    /// The frames are those before rate matching, or after rate recovery.
    bool mother = false;

    [[nodiscard]] NUPGA_API code of_frames() const;
};

/// A message or a tag's value, taken apart but not yet parsed.
struct code_value {
    /// Throws std::invalid_argument.
    explicit code_value(const pmt::pmt_t& value);

    /// Throws std::invalid_argument.
    [[nodiscard]] stream_code parsed() const;

    pmt::pmt_t file;
    bool mother;
};

const pmt::pmt_t& code_key();

/// Returns the value for a code whose file is at hand.
pmt::pmt_t make_code_value(const stream_code& polar_code, const pmt::pmt_t& file);

/// Notes in a value how many bits were written before its tag. Blocks that pack, map or filter move
/// a tag a little, and this tells where it belongs.
pmt::pmt_t with_offset(const pmt::pmt_t& value, std::uint64_t bits);
std::optional<std::uint64_t> offset_in(const pmt::pmt_t& value);

struct frame_sizes {
    int length;
    int payload;
};

/// For the blocks that need no more of a code. A bare file has none.
std::optional<frame_sizes> sizes_in(const pmt::pmt_t& value);

} // namespace gr::nupga
