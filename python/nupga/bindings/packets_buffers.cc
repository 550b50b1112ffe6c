// What the Python blocks must know of their buffers, and GNU Radio's bindings do not tell.

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <pybind11/stl.h>

#include <algorithm>
#include <optional>

namespace py = pybind11;

namespace {

/// How many items are left for a running block if its source has finished, and else nothing.
std::optional<int> items_left(const gr::basic_block_sptr& block) {
    const gr::buffer_reader_sptr input = gr::cast_to_block_sptr(block)->detail()->input(0);
    const gr::thread::scoped_lock guard(*input->mutex());
    return input->done() ? std::optional(input->items_available()) : std::nullopt;
}

/// How many of a running block's items all of its readers have consumed.
std::uint64_t items_taken(const gr::basic_block_sptr& block) {
    const gr::buffer_sptr output = gr::cast_to_block_sptr(block)->detail()->output(0);
    const gr::thread::scoped_lock guard(*output->mutex());
    std::uint64_t taken = output->nitems_written();
    for (std::size_t index = 0; index < output->nreaders(); ++index) {
        taken = std::min(taken, output->reader(index)->nitems_read());
    }
    return taken;
}

} // namespace

void bind_buffers(py::module_& module) {
    // The scheduler stops a block by interrupting its thread, which Python code never notices.
    module.def("stop_requested", [] { return boost::this_thread::interruption_requested(); });
    module.def("items_left", &items_left, py::arg("block").none(false));
    module.def("items_taken", &items_taken, py::arg("block").none(false));
}
