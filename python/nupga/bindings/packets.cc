#include "../../../lib/packets/air_format.h"

#include <gnuradio/nupga/packet.h>

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::nupga;

namespace {

py::array_t<std::uint8_t> encode(const py::bytes& payload, double rate) {
    const std::string bytes = payload;
    std::vector<std::uint8_t> bits;
    {
        const py::gil_scoped_release unlocked;
        bits = packet_bits({bytes.begin(), bytes.end()}, rate);
    }
    return py::array_t<std::uint8_t>(static_cast<py::ssize_t>(bits.size()), bits.data());
}

std::vector<received_packet> push_symbols(packet_receiver& receiver,
                                          const py::array_t<float, py::array::c_style>& symbols) {
    const float* data = symbols.data();
    const auto count = static_cast<std::size_t>(symbols.size());
    const py::gil_scoped_release unlocked;
    return receiver.push(data, count);
}

} // namespace

void bind_buffers(py::module_& module);
void bind_rounds(py::module_& module);
void bind_bursts(py::module_& module);

PYBIND11_MODULE(_native_packets, module) {
    module.def("packet_bits", &encode);

    py::class_<packets::header>(module, "Header")
        .def(py::init<std::size_t, double>())
        .def_property_readonly("rate", &packets::header::rate)
        .def_property_readonly("packet_length",
                               [](const packets::header& self) {
                                   return packets::preamble_length + self.body_length();
                               })
        .def("describe_body",
             [](const packets::header& self) { return self.body_code().description(); });
    module.attr("MAX_PACKET_SIZE") = max_packet_size;

    py::enum_<packet_status>(module, "Status")
        .value("good", packet_status::good)
        .value("bad_header", packet_status::bad_header)
        .value("unknown_version", packet_status::unknown_version)
        .value("cut_off", packet_status::cut_off)
        .value("bad_crc", packet_status::bad_crc)
        .value("duplicate", packet_status::duplicate);

    py::class_<received_packet>(module, "ReceivedPacket")
        .def_readonly("status", &received_packet::status)
        .def_readonly("offset", &received_packet::offset)
        .def_readonly("inverted", &received_packet::inverted)
        .def_readonly("esn0_db", &received_packet::esn0_db)
        .def_readonly("size", &received_packet::size)
        .def_readonly("rate", &received_packet::rate)
        .def_readonly("payload", &received_packet::payload);

    py::class_<packet_receiver>(module, "Receiver").def(py::init<int>()).def("push", &push_symbols);

    bind_buffers(module);
    bind_rounds(module);
    bind_bursts(module);
}
