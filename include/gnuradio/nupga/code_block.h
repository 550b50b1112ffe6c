#pragma once

#include <gnuradio/block.h>
#include <gnuradio/nupga/code.h>

namespace gr::nupga {

/// The key of the tag on the first item of a new code's first frame.
constexpr const char* code_tag_key = "nupga_code";

/// Returns a code as a message, or as a tag's value: a PDU that holds the code's file. With mother,
/// it stands for the code before rate matching, and tells a rate matcher what to make of that.
NUPGA_API pmt::pmt_t code_to_pmt(const code& polar_code, bool mother = false);

/// Returns the code that such a value stands for. The file may also come bare or behind a name, as
/// bytes or as text. Throws std::invalid_argument.
NUPGA_API code code_from_pmt(const pmt::pmt_t& value);

/// A block that can change its code while it runs: by set_code(), by a message to its port "code",
/// or by a tag. It changes at a frame's start, and tags that place for the blocks behind it.
class NUPGA_API code_block : virtual public gr::block {
public:
    /// The code that it was last given.
    [[nodiscard]] virtual code current_code() const = 0;

    /// Safe while running. A decoder with an alignment tag changes at the next such tag.
    /// unless_tagged only checks the code if code_tags_reach() the block, and it is no encoder.
    /// Throws std::invalid_argument, and then changes nothing.
    virtual void set_code(const pmt::pmt_t& value, bool unless_tagged = false) = 0;
    void set_code(const code& polar_code) { set_code(code_to_pmt(polar_code)); }
};

/// Says whether a flowgraph has started in which the tags of a code_block are sure to reach this
/// block.
NUPGA_API bool code_tags_reach(const gr::block& block);

} // namespace gr::nupga
