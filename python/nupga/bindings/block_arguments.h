#pragma once

#include "code_caster.h"

#include <gnuradio/nupga/code_block.h>

#include <optional>

namespace gr::nupga::bindings {

namespace py = pybind11;

template <class Block, class... Bases>
using block_class = py::class_<Block, Bases..., gr::block, gr::basic_block, std::shared_ptr<Block>>;

// These say what is wrong with an argument, where pybind11 would list a signature.

inline code as_code(const py::object& argument) {
    return py::module_::import("gnuradio.nupga._code.code")
        .attr("checked_code")(argument)
        .cast<code>();
}

inline py::object checker(const char* name) {
    return py::module_::import("gnuradio.nupga._code.arguments").attr(name);
}

inline int as_int(const char* name, const py::object& argument) {
    return checker("whole_number")(name, argument).cast<int>();
}

inline bool as_flag(const char* name, const py::object& argument) {
    return checker("flag")(name, argument).cast<bool>();
}

inline double as_real(const char* name, const py::object& argument) {
    return checker("real_number")(name, argument).cast<double>();
}

inline std::optional<double> as_real_or_none(const char* name, const py::object& argument) {
    return argument.is_none() ? std::nullopt : std::optional(as_real(name, argument));
}

inline std::string as_tag_key(const char* name, const py::object& argument) {
    return checker("tag_key")(name, argument).cast<std::string>();
}

inline std::int64_t as_count(const char* name, const py::object& argument) {
    return checker("whole_count")(name, argument, std::uint64_t{1} << 63U).cast<std::int64_t>();
}

inline std::uint64_t as_seed(const py::object& argument) {
    try {
        return argument.cast<std::uint64_t>();
    } catch (const py::cast_error&) {
        throw py::value_error(
            py::str("seed is {!r}: use a whole number from 0 to 2**64 - 1").format(argument));
    }
}

inline py::object python_code(const code& polar_code) {
    return py::module_::import("gnuradio.nupga._code")
        .attr("Code")
        .attr("_from_checked")(polar_code, py::dict());
}

// A coder that is written in Python takes the GIL while its block holds a lock.
template <class Block>
block_class<Block> bind_code_block(py::module_& module, const char* name, const char* description) {
    return block_class<Block>(module, name, description)
        .def(
            "code",
            [](const Block& block) {
                return python_code([&block] {
                    const py::gil_scoped_release others_may_run;
                    return block.current_code();
                }());
            },
            "Return the code that the block was last given, by set_code(), a message or a tag.")
        .def(
            "set_code",
            [](Block& block, const py::object& polar_code, const py::object& unless_tagged) {
                const auto value =
                    py::module_::import("gnuradio.nupga._gnuradio.streams.code_messages")
                        .attr("code_to_pmt")(polar_code)
                        .cast<pmt::pmt_t>();
                const bool leaves_it_to_tags = as_flag("unless_tagged", unless_tagged);
                const py::gil_scoped_release others_may_run;
                block.set_code(value, leaves_it_to_tags);
            },
            py::arg("code"), py::kw_only(), py::arg("unless_tagged") = false,
            R"(Change the code at the next frame, and tag that place for the blocks behind.

A decoder with an align_tag changes at the next such tag. With unless_tagged, a block behind an
encoder only checks the code, and waits for the encoder's tag.)");
}

void bind_channel(py::module_& module);
void bind_codes(py::module_& module);
void bind_modulation(py::module_& module);

} // namespace gr::nupga::bindings
