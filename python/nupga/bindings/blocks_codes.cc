#include "../../../lib/blocks/frame_coder.h"
#include "block_arguments.h"

#include <pybind11/stl.h>

namespace gr::nupga::bindings {
namespace {

using namespace py::literals;

/// Any thread may let go of the result.
std::shared_ptr<py::object> shared(py::object object) {
    return {new py::object(std::move(object)), [](py::object* kept) {
                const py::gil_scoped_acquire python;
                delete kept;
            }};
}

/// Calls convert(input, outputs) with views of the scheduler's buffers.
class python_coder : public frame_coder {
public:
    python_coder(const py::object& coder, int input_size, std::vector<int> output_sizes)
        : frame_coder(coder.attr("input_items").cast<int>(),
                      coder.attr("output_items").cast<int>()),
          d_coder(shared(coder)), d_input_size(input_size),
          d_output_sizes(std::move(output_sizes)) {}

    [[nodiscard]] int most_frames() const override {
        constexpr int items_per_batch = 1 << 15;
        return std::max(items_per_batch / input_items(), 1);
    }

    void convert(const void* in, const places& out, int frames, gr::logger& /*logger*/) override {
        const py::gil_scoped_acquire python;
        py::list outputs;
        for (std::size_t port = 0; port < out.size() && out[port] != nullptr; ++port) {
            const int items = port == 0 ? frames * output_items() : frames;
            outputs.append(py::memoryview::from_memory(out[port], items * d_output_sizes[port]));
        }
        d_coder->attr("fill")(
            py::memoryview::from_memory(in, frames * input_items() * d_input_size), outputs);
    }

private:
    std::shared_ptr<py::object> d_coder;
    int d_input_size;
    std::vector<int> d_output_sizes;
};

std::shared_ptr<code_block> make_frame_block(const std::string& name, frame_role role,
                                             int input_size, const std::vector<int>& output_sizes,
                                             const py::object& polar_code,
                                             const py::object& make_coder) {
    return make_framed_block(name, role, input_size, output_sizes, as_code(polar_code),
                             [=, make = shared(make_coder)](const stream_code& next) {
                                 const py::gil_scoped_acquire python;
                                 return std::make_unique<python_coder>(
                                     (*make)(python_code(next.matched), next.mother), input_size,
                                     output_sizes);
                             });
}

} // namespace

void bind_codes(py::module_& module) {
    module.def("code_to_pmt", &code_to_pmt);
    module.def("code_from_pmt",
               [](const pmt::pmt_t& value) { return python_code(code_from_pmt(value)); });

    py::enum_<frame_role>(module, "FrameRole")
        .value("rate_matcher", frame_role::rate_matcher)
        .value("rate_recovery", frame_role::rate_recovery)
        .value("decoder", frame_role::decoder);
    bind_code_block<code_block>(module, "FrameBlock", "A block whose coders are written in Python.")
        .def(py::init(&make_frame_block));
}

} // namespace gr::nupga::bindings
