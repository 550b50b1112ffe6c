// The simulator's loops over a batch of frames. They round as the blocks do.

#include <gnuradio/nupga/constellation.h>
#include <gnuradio/nupga/fading.h>

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <cstring>
#include <numeric>

namespace py = pybind11;
using namespace gr::nupga;

namespace {

template <class T>
using flat_array = py::array_t<T, py::array::c_style>;
using sample = constellation::sample;

/// Known gains are one for each symbol of a frame, or none.
struct bpsk_link {
    gaussian_noise noise;
    float sigma;
    float scale;
    std::vector<float> known;

    void carry(const std::uint8_t* sent, float* llrs, std::size_t count) {
        const std::size_t step = known.empty() ? count : known.size();
        for (std::size_t done = 0; done < count; done += step) {
            noise.send_bpsk(sent + done, known.empty() ? nullptr : known.data(), llrs + done,
                            std::min(step, count - done), sigma, scale);
        }
    }
};

struct symbol_link {
    static constexpr std::size_t run = 1024;

    gaussian_noise noise;
    float sigma;
    float variance;
    std::vector<float> known;
    constellation points;
    std::optional<block_fading> fading;

    void carry(const std::uint8_t* sent, float* llrs, std::size_t count) {
        const std::size_t bits = points.bits_per_symbol();
        const bool has_gains = fading || !known.empty();
        std::array<sample, run> symbols;
        std::array<sample, run> gains;
        for (std::size_t done = 0; done < count / bits; done += run) {
            const std::size_t step = std::min(run, count / bits - done);
            points.map(sent + done * bits, symbols.data(), step);
            if (has_gains) {
                take_gains(gains.data(), done, step);
                std::transform(symbols.begin(), symbols.begin() + step, gains.begin(),
                               symbols.begin(), std::multiplies<>());
            }
            auto* parts = reinterpret_cast<float*>(symbols.data());
            noise.add(parts, parts, 2 * step, sigma);
            points.demap(symbols.data(), has_gains ? gains.data() : nullptr, step, variance,
                         llrs + done * bits);
        }
    }

    void take_gains(sample* gains, std::size_t first, std::size_t count) {
        if (fading) {
            fading->take(gains, count);
        } else {
            std::fill_n(gains, count, 1);
        }
        if (known.empty()) {
            return;
        }
        for (std::size_t i = 0, place = first % known.size(); i < count; ++i) {
            gains[i] *= known[place];
            place = place + 1 < known.size() ? place + 1 : 0;
        }
    }
};

template <class Link>
void carry(Link& self, const flat_array<std::uint8_t>& sent, flat_array<float>& llrs) {
    if (llrs.size() != sent.size()) {
        throw py::value_error("give room for an LLR of each bit");
    }
    float* out = llrs.mutable_data();
    const py::gil_scoped_release unlocked;
    self.carry(sent.data(), out, sent.size());
}

/// Returns the wrong frames, the wrong bits, and the wrong frames that were called good.
std::array<std::size_t, 3> count_errors(const flat_array<std::uint8_t>& payloads,
                                        const flat_array<std::uint8_t>& decoded,
                                        const flat_array<bool>& ok) {
    if (payloads.ndim() != 2 || decoded.size() != payloads.size() ||
        ok.size() != payloads.shape(0)) {
        throw py::value_error("give a decoded payload and a verdict for each frame");
    }
    // Errors are rare, so frames are compared in groups first.
    constexpr std::size_t group = 16;
    const std::size_t frames = ok.size();
    const std::size_t size = payloads.shape(1);
    const std::uint8_t* sent = payloads.data();
    const std::uint8_t* got = decoded.data();
    const auto differ = [&](std::size_t first, std::size_t count) {
        return std::memcmp(sent + first * size, got + first * size, count * size) != 0;
    };
    std::array<std::size_t, 3> counts{};
    for (std::size_t first = 0; first < frames; first += group) {
        const std::size_t last = std::min(first + group, frames);
        if (!differ(first, last - first)) {
            continue;
        }
        for (std::size_t frame = first; frame < last; ++frame) {
            if (differ(frame, 1)) {
                counts[0] += 1;
                counts[1] +=
                    std::inner_product(sent + frame * size, sent + (frame + 1) * size,
                                       got + frame * size, 0, std::plus<>(), std::bit_xor<>());
                counts[2] += ok.data()[frame] ? 1 : 0;
            }
        }
    }
    return counts;
}

} // namespace

void bind_simulation(py::module_& module) {
    py::class_<bpsk_link>(module, "BpskLink")
        .def(py::init([](std::uint64_t seed, float sigma, float scale, std::vector<float> known) {
            return bpsk_link{gaussian_noise(seed), sigma, scale, std::move(known)};
        }))
        .def("carry", &carry<bpsk_link>, py::arg(), py::arg().noconvert());
    py::class_<symbol_link>(module, "SymbolLink")
        .def(py::init([](std::uint64_t seed, float sigma, float variance, std::vector<float> known,
                         const constellation& points, const std::optional<block_fading>& fading) {
            return symbol_link{gaussian_noise(seed), sigma,  variance,
                               std::move(known),     points, fading};
        }))
        .def("carry", &carry<symbol_link>, py::arg(), py::arg().noconvert());
    module.def("count_errors", &count_errors);
}
