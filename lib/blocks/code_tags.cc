#include "code_tags.h"

#include "../codec/refuse.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/nupga/code_file.h>
#include <gnuradio/nupga/modulation.h>

#include <numeric>

namespace gr::nupga {

namespace {

struct metadata_keys {
    pmt::pmt_t length = pmt::intern("length");
    pmt::pmt_t payload = pmt::intern("payload");
    pmt::pmt_t mother = pmt::intern("mother");
    pmt::pmt_t offset = pmt::intern("offset");
};

const metadata_keys& keys() {
    static const metadata_keys made;
    return made;
}

pmt::pmt_t entry_of(const pmt::pmt_t& value, const pmt::pmt_t& key) {
    // Whatever is no dictionary has no entries.
    return pmt::is_pair(value) ? pmt::dict_ref(pmt::car(value), key, pmt::PMT_NIL) : pmt::PMT_NIL;
}

pmt::pmt_t as_bytes(const std::string& text) {
    return pmt::init_u8vector(text.size(), reinterpret_cast<const std::uint8_t*>(text.data()));
}

/// Blocks that move tags by themselves may drop them, unless they are ours.
bool passes_tags(gr::block& block) {
    const auto policy = block.tag_propagation_policy();
    return policy == gr::block::TPP_ALL_TO_ALL || policy == gr::block::TPP_ONE_TO_ONE ||
           dynamic_cast<modulator_bc*>(&block) != nullptr ||
           dynamic_cast<demodulator_cf*>(&block) != nullptr;
}

} // namespace

code stream_code::of_frames() const {
    if (!mother) {
        return matched;
    }
    code_description fields = matched.description();
    fields.shortened_positions.clear();
    fields.sent_positions.resize(fields.mother_length);
    std::iota(fields.sent_positions.begin(), fields.sent_positions.end(), 0);
    return code(std::move(fields));
}

code_value::code_value(const pmt::pmt_t& value)
    : file(value && pmt::is_pair(value) ? pmt::cdr(value) : value),
      mother(value && entry_of(value, keys().mother) == pmt::PMT_T) {
    if (file && pmt::is_symbol(file)) {
        file = as_bytes(pmt::symbol_to_string(file));
    }
    if (!file || !pmt::is_u8vector(file) || pmt::length(file) == 0) {
        refuse("the value ", value ? pmt::write_string(value).substr(0, 60) : "null",
               " holds no code: use code_to_pmt(code), or the text of a code file");
    }
}

stream_code code_value::parsed() const {
    const std::string text(static_cast<const char*>(pmt::blob_data(file)), pmt::length(file));
    return {code_from_json(text).polar_code, mother};
}

const pmt::pmt_t& code_key() {
    static const pmt::pmt_t key = pmt::intern(code_tag_key);
    return key;
}

pmt::pmt_t make_code_value(const stream_code& polar_code, const pmt::pmt_t& file) {
    const code of_frames = polar_code.of_frames();
    pmt::pmt_t metadata = pmt::make_dict();
    if (polar_code.mother) {
        metadata = pmt::dict_add(metadata, keys().mother, pmt::PMT_T);
    }
    metadata = pmt::dict_add(metadata, keys().payload, pmt::from_long(of_frames.payload()));
    metadata = pmt::dict_add(metadata, keys().length, pmt::from_long(of_frames.length()));
    return pmt::cons(metadata, file);
}

pmt::pmt_t with_offset(const pmt::pmt_t& value, std::uint64_t bits) {
    return pmt::cons(pmt::acons(keys().offset, pmt::from_uint64(bits), pmt::car(value)),
                     pmt::cdr(value));
}

std::optional<std::uint64_t> offset_in(const pmt::pmt_t& value) {
    const pmt::pmt_t offset = entry_of(value, keys().offset);
    return pmt::is_uint64(offset) ? std::optional(pmt::to_uint64(offset)) : std::nullopt;
}

std::optional<frame_sizes> sizes_in(const pmt::pmt_t& value) {
    const auto size = [&value](const pmt::pmt_t& key) {
        const pmt::pmt_t entry = entry_of(value, key);
        const long number = pmt::is_integer(entry) ? pmt::to_long(entry) : 0;
        // An extended code's mother is longer than any code.
        return number > 0 && number <= 2 * max_length ? static_cast<int>(number) : 0;
    };
    const frame_sizes sizes{size(keys().length), size(keys().payload)};
    return sizes.length > 0 && sizes.payload > 0 ? std::optional(sizes) : std::nullopt;
}

pmt::pmt_t code_to_pmt(const code& polar_code, bool mother) {
    return make_code_value({polar_code, mother}, as_bytes(code_to_json(polar_code)));
}

code code_from_pmt(const pmt::pmt_t& value) {
    return code_value(value).parsed().of_frames();
}

bool code_tags_reach(const gr::block& block) {
    const gr::block_detail_sptr detail = block.detail();
    for (int port = 0; detail && port < detail->ninputs(); ++port) {
        const gr::buffer_reader_sptr input = detail->input(port);
        gr::block_sptr writer;
        try {
            writer = input ? input->buffer()->link() : nullptr;
        } catch (const std::bad_weak_ptr&) {
            // It belonged to a flowgraph that is gone.
            continue;
        }
        if (writer && (dynamic_cast<code_block*>(writer.get()) != nullptr ||
                       (passes_tags(*writer) && code_tags_reach(*writer)))) {
            return true;
        }
    }
    return false;
}

} // namespace gr::nupga
