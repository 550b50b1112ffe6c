#include "block_arguments.h"

#include <gnuradio/nupga/modulation.h>

#include <pybind11/stl.h>

namespace gr::nupga::bindings {
namespace {

using namespace py::literals;

constellation as_constellation(const py::object& modulation) {
    return py::module_::import("gnuradio.nupga._channel")
        .attr("constellation_of")(modulation)
        .cast<constellation>();
}

} // namespace

void bind_modulation(py::module_& module) {
    block_class<modulator_bc, gr::sync_block>(module, "modulator_bc", R"(Maps bits to symbols.

modulation is a name from "bpsk" to "256qam", a constellation object of GNU Radio, or its points.
Tags named length_tag are changed to count symbols.)")
        .def(py::init([](const py::object& modulation, const py::object& length_tag) {
                 return modulator_bc::make(as_constellation(modulation),
                                           as_tag_key("length_tag", length_tag));
             }),
             "modulation"_a, py::kw_only(), "length_tag"_a = "");

    block_class<demodulator_cf, gr::sync_block>(module, "demodulator_cf",
                                                R"(Turns symbols into LLRs.

The optional second input takes each symbol's channel gain. noise_variance is the noise's power, and
None estimates it. Tags named length_tag are changed to count LLRs.)")
        .def(py::init([](const py::object& modulation, const py::object& noise_variance,
                         const py::object& length_tag) {
                 return demodulator_cf::make(as_constellation(modulation),
                                             as_real_or_none("noise_variance", noise_variance),
                                             as_tag_key("length_tag", length_tag));
             }),
             "modulation"_a, "noise_variance"_a = py::none(), py::kw_only(), "length_tag"_a = "")
        .def("noise_variance", &demodulator_cf::noise_variance)
        .def(
            "set_noise_variance",
            [](demodulator_cf& block, const py::object& variance) {
                block.set_noise_variance(as_real_or_none("noise_variance", variance));
            },
            "noise_variance"_a);

    block_class<fading_channel_cc, gr::sync_block>(module, "fading_channel_cc", R"(Block fading.

Each block_symbols symbols share a gain: Rayleigh for k_factor 0, Rice for more, none for inf.
dropouts is the chance of a gain of 0. The optional second output is the gains.)")
        .def(py::init([](const py::object& block_symbols, const py::object& k_factor,
                         const py::object& dropouts, const py::object& seed) {
                 return fading_channel_cc::make({as_count("block_symbols", block_symbols),
                                                 as_real("k_factor", k_factor),
                                                 as_real("dropouts", dropouts)},
                                                as_seed(seed));
             }),
             "block_symbols"_a = 1, py::kw_only(), "k_factor"_a = 0.0, "dropouts"_a = 0.0,
             "seed"_a = 0);
}

} // namespace gr::nupga::bindings
