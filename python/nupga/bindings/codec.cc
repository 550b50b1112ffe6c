#include "code_caster.h"

#include <gnuradio/nupga/decoder.h>
#include <gnuradio/nupga/encoder.h>
#include <gnuradio/nupga/random.h>
#include <gnuradio/nupga/simd.h>

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::nupga;

namespace {

template <class T>
using flat_array = py::array_t<T, py::array::c_style>;

void bind_positions(py::class_<code_description>& description, const char* name,
                    std::vector<int> code_description::*field) {
    description.def_property(
        name,
        [field](const code_description& self) {
            const std::vector<int>& positions = self.*field;
            return flat_array<int>(static_cast<py::ssize_t>(positions.size()), positions.data());
        },
        [field](code_description& self, const flat_array<int>& positions) {
            (self.*field).assign(positions.data(), positions.data() + positions.size());
        });
}

void bind_code(py::module_& module) {
    py::class_<parity_check>(module, "ParityCheck")
        .def(py::init<int, std::vector<int>>())
        .def_readonly("position", &parity_check::position)
        .def_readonly("sources", &parity_check::sources);

    py::class_<code_description> description(module, "Description");
    description.def(py::init<>())
        .def_readwrite("mother_length", &code_description::mother_length)
        .def_readwrite("crc_polynomial", &code_description::crc_polynomial)
        .def_readwrite("crc_mask", &code_description::crc_mask)
        .def_readwrite("systematic", &code_description::systematic)
        .def_readwrite("parity_checks", &code_description::parity_checks);
    bind_positions(description, "info_positions", &code_description::info_positions);
    bind_positions(description, "interleaver", &code_description::interleaver);
    bind_positions(description, "sent_positions", &code_description::sent_positions);
    bind_positions(description, "shortened_positions", &code_description::shortened_positions);
    bind_positions(description, "extension_positions", &code_description::extension_positions);
    bind_positions(description, "frozen_ones", &code_description::frozen_ones);

    py::class_<code>(module, "CheckedCode")
        .def(py::init<code_description>())
        .def("description", &code::description, py::return_value_policy::copy)
        .def("length", &code::length)
        .def("payload", &code::payload)
        .def("crc_width", &code::crc_width)
        .def("fingerprint", &code::fingerprint);
}

/// An encoder or decoder, and the sizes of its arrays.
template <class Coder>
struct sized {
    Coder coder;
    py::ssize_t in;
    py::ssize_t out;

    [[nodiscard]] py::ssize_t frames_in(const py::array& frames) const {
        if (frames.ndim() != 2 || frames.shape(1) != in) {
            throw py::value_error("give an array of shape (frames, " + std::to_string(in) + ")");
        }
        return frames.shape(0);
    }
};

py::tuple encode(const sized<encoder>& self, const flat_array<std::uint8_t>& bits) {
    const py::ssize_t frames = self.frames_in(bits);
    flat_array<std::uint8_t> sent({frames, self.out});
    bool binary = false;
    {
        const py::gil_scoped_release unlocked;
        binary = self.coder.encode(bits.data(), sent.mutable_data(), frames);
    }
    return py::make_tuple(sent, binary);
}

template <class Llr>
py::tuple decode(sized<decoder>& self, const flat_array<Llr>& llrs) {
    const py::ssize_t frames = self.frames_in(llrs);
    flat_array<std::uint8_t> bits({frames, self.out});
    flat_array<bool> ok(frames);
    {
        const py::gil_scoped_release unlocked;
        self.coder.decode(llrs.data(), bits.mutable_data(),
                          reinterpret_cast<std::uint8_t*>(ok.mutable_data()), frames);
    }
    return py::make_tuple(bits, ok);
}

py::tuple decode_with_risk(sized<decoder>& self, const flat_array<float>& llrs, bool with_soft) {
    const py::ssize_t frames = self.frames_in(llrs);
    flat_array<std::uint8_t> bits({frames, self.out});
    flat_array<float> risks(frames);
    flat_array<float> soft({with_soft ? frames : 0, self.in});
    {
        const py::gil_scoped_release unlocked;
        self.coder.decode_with_risk(llrs.data(), bits.mutable_data(), nullptr, risks.mutable_data(),
                                    with_soft ? soft.mutable_data() : nullptr, frames);
    }
    return py::make_tuple(bits, risks, soft);
}

void bind_coders(py::module_& module) {
    py::class_<sized<encoder>>(module, "Encoder")
        .def(py::init([](const code& polar_code) {
            return sized<encoder>{encoder(polar_code), polar_code.payload(), polar_code.length()};
        }))
        .def("encode", &encode);

    py::class_<sized<decoder>>(module, "Decoder")
        .def(py::init([](const code& polar_code, int list_size, bool adaptive, int threads,
                         std::optional<double> max_risk) {
            return sized<decoder>{decoder(polar_code, list_size, adaptive, threads, max_risk),
                                  polar_code.length(), polar_code.payload()};
        }))
        .def("decode", &decode<float>)
        .def("decode", &decode<std::int8_t>)
        .def("decode_with_risk", &decode_with_risk)
        .def(
            "take_warning", [](sized<decoder>& self) { return self.coder.take_warning(); },
            py::call_guard<py::gil_scoped_release>());
}

void bind_random(py::module_& module) {
    py::class_<gaussian_noise>(module, "GaussianNoise")
        .def(py::init<std::uint64_t>())
        .def("add", [](gaussian_noise& self, const flat_array<float>& samples, float sigma) {
            flat_array<float> noisy(std::vector(samples.shape(), samples.shape() + samples.ndim()));
            self.add(samples.data(), noisy.mutable_data(), samples.size(), sigma);
            return noisy;
        });

    py::class_<random_bits>(module, "RandomBits")
        .def(py::init<std::uint64_t>())
        .def("take", [](random_bits& self, py::ssize_t count) {
            flat_array<std::uint8_t> bits(count);
            self.take(bits.mutable_data(), count);
            return bits;
        });
}

} // namespace

PYBIND11_MODULE(_native_codec, module) {
    module.attr("MIN_LENGTH") = min_length;
    module.attr("MAX_LENGTH") = max_length;
    module.attr("MAX_LIST_SIZE") = max_list_size;
    module.def("simd_targets", &detail::simd_targets);
    module.def("use_simd_target", &detail::use_simd_target);
    bind_code(module);
    bind_coders(module);
    bind_random(module);
}
