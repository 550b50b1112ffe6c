#include "block_arguments.h"

#include <gnuradio/nupga/channel.h>

namespace gr::nupga::bindings {
namespace {

using namespace py::literals;

/// A number stays. A Code gives its rate, and the block then follows the tags of later codes.
void set_rate(snr_block& block, const py::object& rate, bool carries_qam, bool unless_tagged) {
    if (!py::isinstance(rate, py::module_::import("gnuradio.nupga._code").attr("Code"))) {
        block.set_rate(as_real("rate", rate));
        block.follow_code_tags(0);
        return;
    }
    const py::module_ names = py::module_::import("gnuradio.nupga._channel.modulation");
    const int bits =
        carries_qam ? names.attr("MODULATIONS")[names.attr("modulation_of")(rate)].cast<int>() : 1;
    if (!unless_tagged || !code_tags_reach(block)) {
        block.set_rate(as_code(rate).rate() * bits);
    }
    block.follow_code_tags(bits);
}

template <class Block>
std::shared_ptr<Block> with_levels(std::shared_ptr<Block> block, const py::object& ebn0_db,
                                   const py::object& rate, const py::object& esn0_db,
                                   bool carries_qam) {
    if (esn0_db.is_none() ? ebn0_db.is_none() || rate.is_none()
                          : !ebn0_db.is_none() || !rate.is_none()) {
        throw py::type_error(py::str("ebn0_db is {!r}, rate {!r} and esn0_db {!r}: give the first "
                                     "two, or else esn0_db alone")
                                 .format(ebn0_db, rate, esn0_db));
    }
    if (esn0_db.is_none()) {
        block->set_ebn0_db(as_real("ebn0_db", ebn0_db));
        set_rate(*block, rate, carries_qam, false);
    } else {
        block->set_esn0_db(as_real("esn0_db", esn0_db));
    }
    return block;
}

template <class Block>
block_class<Block, gr::sync_block> bind_snr_block(py::module_& module, const char* name,
                                                  bool carries_qam, const char* description) {
    return block_class<Block, gr::sync_block>(module, name, description)
        .def("ebn0_db", [](const Block& block) { return block.ebn0_db(); })
        .def("esn0_db", [](const Block& block) { return block.esn0_db(); })
        .def("rate", [](const Block& block) { return block.rate(); })
        .def(
            "set_ebn0_db",
            [](Block& block, const py::object& db) { block.set_ebn0_db(as_real("ebn0_db", db)); },
            "ebn0_db"_a)
        .def(
            "set_esn0_db",
            [](Block& block, const py::object& db) { block.set_esn0_db(as_real("esn0_db", db)); },
            "esn0_db"_a)
        .def(
            "set_rate",
            [carries_qam](Block& block, const py::object& rate, const py::object& unless_tagged) {
                set_rate(block, rate, carries_qam, as_flag("unless_tagged", unless_tagged));
            },
            "rate"_a, py::kw_only(), "unless_tagged"_a = false);
}

template <class Sample>
void bind_samples(py::module_& module, const char* mod, const char* channel, const char* demod) {
    block_class<bpsk_mod<Sample>, gr::sync_block>(
        module, mod, "Reads one bit per byte, and writes +1 for a one and -1 for a zero.")
        .def(py::init(&bpsk_mod<Sample>::make));

    constexpr bool is_complex = std::is_same_v<Sample, gr_complex>;
    bind_snr_block<awgn_channel<Sample>>(module, channel, is_complex,
                                         R"(Adds Gaussian noise to samples of unit energy.

Give esn0_db alone, or ebn0_db and rate: the payload bits of a sample. A Code as the rate counts the
bits of its modulation, and follows when the encoder changes its code.)")
        .def(py::init([](const py::object& ebn0_db, const py::object& rate, const py::object& seed,
                         const py::object& esn0_db) {
                 return with_levels(awgn_channel<Sample>::make(0, 1, as_seed(seed)), ebn0_db, rate,
                                    esn0_db, is_complex);
             }),
             "ebn0_db"_a = py::none(), "rate"_a = py::none(), "seed"_a = 0, py::kw_only(),
             "esn0_db"_a = py::none());

    bind_snr_block<bpsk_demod<Sample>>(
        module, demod, false,
        "Reads BPSK samples and writes LLRs, positive for a one. It is set as the channel is.")
        .def(py::init([](const py::object& ebn0_db, const py::object& rate,
                         const py::object& esn0_db) {
                 return with_levels(bpsk_demod<Sample>::make(0, 1), ebn0_db, rate, esn0_db, false);
             }),
             "ebn0_db"_a = py::none(), "rate"_a = py::none(), py::kw_only(),
             "esn0_db"_a = py::none());
}

} // namespace

void bind_channel(py::module_& module) {
    bind_samples<float>(module, "bpsk_mod_bf", "awgn_channel_ff", "bpsk_demod_ff");
    bind_samples<gr_complex>(module, "bpsk_mod_bc", "awgn_channel_cc", "bpsk_demod_cf");
}

} // namespace gr::nupga::bindings
