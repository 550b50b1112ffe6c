#include "../../../lib/packets/round_combiner.h"
#include "../../../lib/packets/round_symbols.h"

#include <pybind11/complex.h>
#include <pybind11/numpy.h>

namespace py = pybind11;
using namespace gr::nupga;
using namespace packets;

namespace {

using symbol_array = py::array_t<std::complex<float>, py::array::c_style>;
using noise_array = py::array_t<float, py::array::c_style | py::array::forcecast>;

symbol_array symbols_of(const py::bytes& payload, double rate, const round_header& round) {
    const std::string bytes = payload;
    const symbol_vector symbols = round_symbols({bytes.begin(), bytes.end()}, rate, round);
    return symbol_array(static_cast<py::ssize_t>(symbols.size()), symbols.data());
}

/// The yardstick of the modem: it is told the headers, timing, carrier and each symbol's noise.
received_packet decode_ideally(round_combiner& combiner, std::size_t size, double rate,
                               const round_header& round, const symbol_array& symbols,
                               const noise_array& noise) {
    const header fields(size, rate, 2);
    const int length = round_layout(fields, round).body_length();
    if (symbols.size() != long_preamble_length + length) {
        throw py::value_error("the symbols do not fit the headers: pass one whole burst");
    }
    if (noise.size() != 1 && noise.size() != symbols.size()) {
        throw py::value_error("the noise does not fit the symbols: pass one variance, or one each");
    }
    std::vector<float> noises(noise.data(), noise.data() + noise.size());
    noises.resize(symbols.size(), noises.front());
    const heard_round heard(fields, round, symbols.data() + long_preamble_length,
                            &noises[long_preamble_length], length);
    received_packet packet;
    combiner.decode(heard, packet);
    if (packet.status == packet_status::bad_crc) {
        combiner.keep(heard);
    }
    return packet;
}

} // namespace

void bind_rounds(py::module_& module) {
    py::class_<round_header>(module, "RoundHeader")
        .def(py::init([](const std::string& modulation, std::uint32_t sequence, int round) {
            round_header fields{modulation, sequence, round};
            // Refuses a field that cannot be sent.
            bits_of(fields);
            return fields;
        }))
        .def_readonly("modulation", &round_header::modulation)
        .def_readonly("sequence", &round_header::sequence)
        .def_readonly("round", &round_header::round);

    module.def("round_symbols", &symbols_of);
    py::class_<round_combiner>(module, "IdealReceiver")
        .def(py::init<int>())
        .def("decode", &decode_ideally);
}
