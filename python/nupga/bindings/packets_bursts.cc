#include "../../../lib/modem/pulse_shaper.h"

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::nupga;
using modem::pulse_shaper;

namespace {

using sample_array = py::array_t<modem::complex, py::array::c_style>;

/// A burst that reads like an array, and makes only the samples that are asked for.
struct lazy_burst {
    std::shared_ptr<const pulse_shaper> shaper;
    pulse_shaper::burst burst;

    [[nodiscard]] sample_array slice(const py::slice& part) const {
        std::size_t first = 0;
        std::size_t stop = 0;
        std::size_t step = 0;
        std::size_t count = 0;
        if (!part.compute(burst.samples, &first, &stop, &step, &count)) {
            throw py::error_already_set();
        }
        if (step != 1) {
            throw py::value_error("a burst is read in order: use a slice without a step");
        }
        sample_array samples(static_cast<py::ssize_t>(count));
        modem::complex* output = samples.mutable_data();
        {
            const py::gil_scoped_release unlocked;
            shaper->write(burst, first, count, output);
        }
        return samples;
    }
};

lazy_burst modulate(const std::shared_ptr<pulse_shaper>& shaper, const py::bytes& payload,
                    double rate, const std::optional<round_header>& round) {
    const std::string bytes = payload;
    const py::gil_scoped_release unlocked;
    return {shaper, shaper->modulate({bytes.begin(), bytes.end()}, rate, round)};
}

std::vector<received_burst> push(burst_receiver& receiver, const sample_array& samples) {
    const modem::complex* data = samples.data();
    const auto count = static_cast<std::size_t>(samples.size());
    const py::gil_scoped_release unlocked;
    return receiver.push(data, count);
}

sample_array as_array(const std::vector<modem::complex>& symbols) {
    return sample_array(static_cast<py::ssize_t>(symbols.size()), symbols.data());
}

} // namespace

void bind_bursts(py::module_& module) {
    using unlocked = py::call_guard<py::gil_scoped_release>;

    py::class_<lazy_burst>(module, "Burst")
        .def("__len__", [](const lazy_burst& self) { return self.burst.samples; })
        .def("__getitem__", &lazy_burst::slice);

    py::class_<pulse_shaper, std::shared_ptr<pulse_shaper>>(module, "PulseShaper")
        .def(py::init([](double samples_per_symbol, double roll_off) {
            return pulse_shaper({samples_per_symbol, roll_off});
        }))
        .def("modulate", &modulate, py::arg("payload"), py::arg("rate"),
             py::arg("round") = py::none());

    py::class_<burst_echo>(module, "Echo")
        .def_readonly("delay", &burst_echo::delay)
        .def_readonly("gain_db", &burst_echo::gain_db);

    py::class_<burst_tone>(module, "Tone")
        .def_readonly("frequency", &burst_tone::frequency)
        .def_readonly("power_db", &burst_tone::power_db);

    py::class_<received_burst, received_packet>(module, "ReceivedBurst")
        .def_readonly("carrier_offset", &received_burst::carrier_offset)
        .def_readonly("power_db", &received_burst::power_db)
        .def_readonly("round", &received_burst::round)
        .def_readonly("length", &received_burst::length)
        .def_readonly("evm", &received_burst::evm)
        .def_readonly("iq_swapped", &received_burst::iq_swapped)
        .def_readonly("echoes", &received_burst::echoes)
        .def_readonly("tones", &received_burst::tones)
        .def_readonly("blanked", &received_burst::blanked)
        .def_property_readonly(
            "raw_symbols", [](const received_burst& self) { return as_array(self.raw_symbols); })
        .def_property_readonly("symbols",
                               [](const received_burst& self) { return as_array(self.symbols); });

    py::class_<burst_receiver>(module, "BurstReceiver")
        .def(py::init([](double samples_per_symbol, double roll_off, int list_size,
                         double max_carrier_offset) {
            return burst_receiver({samples_per_symbol, roll_off}, list_size, max_carrier_offset);
        }))
        .def("push", &push)
        .def("finish", &burst_receiver::finish, unlocked())
        .def("set_max_carrier_offset", &burst_receiver::set_max_carrier_offset, unlocked())
        .def("set_list_size", &burst_receiver::set_list_size, unlocked())
        .def_property_readonly("receiving",
                               py::cpp_function(&burst_receiver::receiving, unlocked()));
}
