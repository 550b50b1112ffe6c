#include "../../../lib/blocks/one_sided_report.h"
#include "block_arguments.h"

#include <gnuradio/nupga/ber_sink_b.h>
#include <gnuradio/nupga/bit_source_b.h>
#include <gnuradio/nupga/decoder_fb.h>
#include <gnuradio/nupga/encoder_bb.h>
#include <gnuradio/nupga/fec.h>

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace py::literals;
using namespace gr::nupga;
using namespace gr::nupga::bindings;

namespace {

frame_options as_options(const py::object& packed, const py::object& align_tag,
                         const py::object& length_tag) {
    return {as_flag("packed", packed), as_tag_key("align_tag", align_tag),
            as_tag_key("length_tag", length_tag)};
}

void bind_encoder(py::module_& module) {
    bind_code_block<encoder_bb>(module, "encoder_bb", R"(Polar encoder with rate matching.

Reads code.payload bits and writes code.length bits, one per byte. packed and packed_output put
eight in a byte of the input and of the output. A tag named align_tag starts a frame, and a tag
named length_tag marks each frame written.)")
        .def(py::init([](const py::object& polar_code, const py::object& packed,
                         const py::object& packed_output, const py::object& align_tag,
                         const py::object& length_tag) {
                 return encoder_bb::make(as_code(polar_code),
                                         as_options(packed, align_tag, length_tag),
                                         as_flag("packed_output", packed_output));
             }),
             "code"_a, py::kw_only(), "packed"_a = false, "packed_output"_a = false,
             "align_tag"_a = "", "length_tag"_a = "");
}

template <class Block>
block_class<Block> bind_decoder(py::module_& module, const char* name, const char* description) {
    return bind_code_block<Block>(module, name, description)
        .def("list_size", [](const Block& block) { return block.list_size(); })
        .def(
            "set_list_size",
            [](Block& block, const py::object& list_size) {
                block.set_list_size(as_int("list_size", list_size));
            },
            "list_size"_a);
}

void bind_decoders(py::module_& module) {
    bind_decoder<decoder_fb>(module, "decoder_fb", R"(Polar decoder with rate recovery.

Reads code.length soft floats (positive means 1) and writes code.payload bits, one per byte, or
eight if packed. The optional second output is a byte per frame, 1 if it passed its CRC and max_risk,
and the third its risk, which needs true LLRs. A tag named align_tag starts a frame, and a tag named
length_tag marks each frame written.)")
        .def(py::init([](const py::object& polar_code, const py::object& list_size,
                         const py::object& adaptive, const py::object& threads,
                         const py::object& packed, const py::object& align_tag,
                         const py::object& length_tag, const py::object& max_risk) {
                 return decoder_fb::make(as_code(polar_code), as_int("list_size", list_size),
                                         as_flag("adaptive", adaptive), as_int("threads", threads),
                                         as_options(packed, align_tag, length_tag),
                                         as_real_or_none("max_risk", max_risk));
             }),
             "code"_a, "list_size"_a = 8, "adaptive"_a = false, py::kw_only(), "threads"_a = 1,
             "packed"_a = false, "align_tag"_a = "", "length_tag"_a = "",
             "max_risk"_a = py::none());

    bind_decoder<decoder_bb>(module, "decoder_bb", "A decoder_fb that reads signed bytes.")
        .def(py::init([](const py::object& polar_code, const py::object& list_size,
                         const py::object& adaptive, const py::object& threads,
                         const py::object& packed, const py::object& align_tag,
                         const py::object& length_tag) {
                 return decoder_bb::make(as_code(polar_code), as_int("list_size", list_size),
                                         as_flag("adaptive", adaptive), as_int("threads", threads),
                                         as_options(packed, align_tag, length_tag));
             }),
             "code"_a, "list_size"_a = 8, "adaptive"_a = false, py::kw_only(), "threads"_a = 1,
             "packed"_a = false, "align_tag"_a = "", "length_tag"_a = "");

    bind_decoder<soft_decoder_ff>(
        module, "soft_decoder_ff",
        "A decoder_fb that writes code.length LLRs: its input after decoding.")
        .def(py::init([](const py::object& polar_code, const py::object& list_size,
                         const py::object& adaptive, const py::object& threads,
                         const py::object& align_tag, const py::object& length_tag,
                         const py::object& max_risk) {
                 return soft_decoder_ff::make(as_code(polar_code), as_int("list_size", list_size),
                                              as_flag("adaptive", adaptive),
                                              as_int("threads", threads),
                                              as_options(py::bool_(false), align_tag, length_tag),
                                              as_real_or_none("max_risk", max_risk));
             }),
             "code"_a, "list_size"_a = 8, "adaptive"_a = false, py::kw_only(), "threads"_a = 1,
             "align_tag"_a = "", "length_tag"_a = "", "max_risk"_a = py::none());
}

void bind_measurement(py::module_& module) {
    block_class<bit_source_b, gr::sync_block>(
        module, "bit_source_b", "Writes seeded random bits without end, one per byte.")
        .def(py::init([](const py::object& seed) { return bit_source_b::make(as_seed(seed)); }),
             "seed"_a = 0);

    block_class<ber_sink_b>(module, "ber_sink_b", R"(Counts bit and frame errors.

The inputs are the bits sent, the bits received and, optionally, the decoder's verdicts. It ends the
flowgraph at max_errors wrong frames or max_frames frames; 0 means no limit. The message port
"counts" gives a dictionary of the counts and rates. The frames' size follows a code that changes.)")
        .def(py::init([](const py::object& frame_bits, const py::object& max_errors,
                         const py::object& max_frames, const py::object& packed) {
                 return ber_sink_b::make(
                     as_int("frame_bits", frame_bits), as_count("max_errors", max_errors),
                     as_count("max_frames", max_frames), as_flag("packed", packed));
             }),
             "frame_bits"_a, py::kw_only(), "max_errors"_a = 0, "max_frames"_a = 0,
             "packed"_a = false)
        .def("frames", &ber_sink_b::frames)
        .def("frame_errors", &ber_sink_b::frame_errors)
        .def("bit_errors", &ber_sink_b::bit_errors)
        .def("undetected_errors", &ber_sink_b::undetected_errors)
        .def("ber", &ber_sink_b::ber)
        .def("fer", &ber_sink_b::fer)
        .def("frame_bits", &ber_sink_b::frame_bits)
        .def(
            "set_frame_bits",
            [](ber_sink_b& sink, const py::object& frame_bits, const py::object& unless_tagged) {
                sink.set_frame_bits(as_int("frame_bits", frame_bits),
                                    as_flag("unless_tagged", unless_tagged));
            },
            "frame_bits"_a, py::kw_only(), "unless_tagged"_a = false)
        .def("reset", &ber_sink_b::reset);
}

/// The coders' Python types belong to gnuradio.fec, which is slow to import and seldom needed.
void bind_fec(py::module_& module) {
    module.def(
        "fec_encoder",
        [](const py::object& polar_code) {
            py::module_::import("gnuradio.fec");
            return make_fec_encoder(as_code(polar_code));
        },
        "code"_a, "Return an encoder object for one of gr-fec's deployments.");
    module.def(
        "fec_decoder",
        [](const py::object& polar_code, const py::object& list_size, const py::object& adaptive) {
            py::module_::import("gnuradio.fec");
            return make_fec_decoder(as_code(polar_code), as_int("list_size", list_size),
                                    as_flag("adaptive", adaptive));
        },
        "code"_a, "list_size"_a = 8, py::kw_only(), "adaptive"_a = false,
        "Return a decoder object for one of gr-fec's deployments.");
}

} // namespace

PYBIND11_MODULE(_native_blocks, module) {
    py::module_::import("gnuradio.gr");
    bind_encoder(module);
    bind_decoders(module);
    bind_codes(module);
    bind_channel(module);
    bind_modulation(module);
    bind_measurement(module);
    bind_fec(module);

    py::class_<one_sided_report>(module, "OneSidedReport")
        .def(py::init<>())
        .def("look",
             [](one_sided_report& self, const py::array_t<float, py::array::c_style>& values,
                int frames,
                int failed) { return self.look(values.data(), values.size(), frames, failed); });

    module.def(
        "is_in_a_flowgraph",
        // Its Python wrapper and this argument are the only other owners of a block.
        [](const gr::basic_block_sptr& block) { return block.use_count() > 2; },
        py::arg("block").none(false));
}
