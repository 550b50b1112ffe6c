#pragma once

#include "code_caster.h"

#include <gnuradio/block.h>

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

void bind_modulation(py::module_& module);

} // namespace gr::nupga::bindings
