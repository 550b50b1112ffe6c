#include <gnuradio/nupga/constellation.h>
#include <gnuradio/nupga/fading.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::nupga;

namespace {

using samples = py::array_t<constellation::sample, py::array::c_style>;

const constellation::sample* gains_for(const samples& received,
                                       const std::optional<samples>& gains) {
    if (gains && gains->size() != received.size()) {
        throw py::value_error("give a gain for each symbol");
    }
    return gains ? gains->data() : nullptr;
}

samples map(const constellation& self, const py::array_t<std::uint8_t, py::array::c_style>& bits) {
    samples symbols(bits.size() / self.bits_per_symbol());
    self.map(bits.data(), symbols.mutable_data(), symbols.size());
    return symbols;
}

py::array_t<float> demap(const constellation& self, const samples& received,
                         const std::optional<samples>& gains, float noise_variance) {
    py::array_t<float> llrs(received.size() * self.bits_per_symbol());
    const auto* own_gains = gains_for(received, gains);
    {
        const py::gil_scoped_release unlocked;
        self.demap(received.data(), own_gains, received.size(), noise_variance,
                   llrs.mutable_data());
    }
    return llrs;
}

float estimate_noise(const constellation& self, const samples& received,
                     const std::optional<samples>& gains) {
    return self.estimate_noise(received.data(), gains_for(received, gains), received.size());
}

samples take_gains(block_fading& self, py::ssize_t count) {
    samples gains(count);
    {
        const py::gil_scoped_release unlocked;
        self.take(gains.mutable_data(), count);
    }
    return gains;
}

} // namespace

void bind_simulation(py::module_& module);

PYBIND11_MODULE(_native_channel, module) {
    py::class_<constellation>(module, "Constellation")
        .def(py::init<std::vector<constellation::sample>>())
        .def_static("named", &constellation::named)
        .def_property_readonly("bits_per_symbol", &constellation::bits_per_symbol)
        .def_property_readonly("points", &constellation::points)
        .def("map", &map)
        .def("demap", &demap)
        .def("estimate_noise", &estimate_noise);
    py::class_<block_fading>(module, "BlockFading")
        .def(py::init(
            [](std::int64_t block_symbols, double k_factor, double dropouts, std::uint64_t seed) {
                return block_fading({block_symbols, k_factor, dropouts}, seed);
            }))
        .def("take", &take_gains);
    bind_simulation(module);
}
