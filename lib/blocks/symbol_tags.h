#pragma once

#include <gnuradio/block_detail.h>

namespace gr::nupga {

/// Moves tags between a stream of bits and one of symbols. The scheduler's own way rounds, which
/// takes a burst's last tag past its end, and it leaves lengths as they were.
class symbol_tags {
public:
    /// For each input_items read, output_items are written.
    symbol_tags(int input_items, int output_items, const std::string& length_tag)
        : d_input_items(input_items), d_output_items(output_items),
          d_length_key(length_tag.empty() ? pmt::pmt_t() : pmt::intern(length_tag)) {}

    /// Call this from work(), with the number of symbols that it handles.
    void move(gr::block& block, int symbols) {
        const gr::block_detail_sptr detail = block.detail();
        const std::uint64_t start = detail->nitems_read(0);
        detail->get_tags_in_range(d_tags, 0, start, start + symbols * d_input_items,
                                  block.unique_id());
        for (gr::tag_t& tag : d_tags) {
            const std::uint64_t symbol = (tag.offset - start) / d_input_items;
            tag.offset = detail->nitems_written(0) + symbol * d_output_items +
                         (tag.key == d_burst_end_key ? d_output_items - 1 : 0);
            if (tag.key == d_length_key && pmt::is_integer(tag.value)) {
                tag.value =
                    pmt::from_long(pmt::to_long(tag.value) * d_output_items / d_input_items);
            }
            detail->add_item_tag(0, tag);
        }
    }

private:
    long d_input_items;
    long d_output_items;
    pmt::pmt_t d_length_key;
    pmt::pmt_t d_burst_end_key = pmt::intern("tx_eob");
    std::vector<gr::tag_t> d_tags;
};

} // namespace gr::nupga
