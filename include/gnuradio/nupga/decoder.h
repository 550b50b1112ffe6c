#pragma once

#include <gnuradio/nupga/code.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace gr::nupga {

constexpr int max_list_size = 1024;
constexpr int max_threads = 256;

/// Rate recovery and SC, list or adaptive list decoding.
///
/// A frame's result depends on that frame alone: not on the batch, the number of threads or the
/// instruction set. Threads may share a decoder or its copies; their calls take turns.
class NUPGA_API decoder {
public:
    /// list_size is a power of two, and 1 means SC. An adaptive decoder tries SC first and longer
    /// lists while the CRC fails or may have passed by chance. With a max_risk, all LLRs must have
    /// their true scale: a frame is then good only if its risk is no higher, and adaptive decoding
    /// needs no CRC.
    /// Throws std::invalid_argument.
    explicit decoder(const code& polar_code, int list_size = 8, bool adaptive = false,
                     int threads = 1, std::optional<double> max_risk = {});

    // Without move operations no decoder is ever left empty.
    decoder(const decoder&) = default;
    decoder& operator=(const decoder&) = default;
    ~decoder() = default;

    /// Reads frames * length LLRs of any scale (positive means 1, NaN is an erasure) and writes
    /// frames * payload bits, one per byte. Unless it is null, ok gets a byte for each frame: 0 if
    /// the CRC failed or erasures (0 or NaN) left fewer values than payload bits, else 1.
    void decode(const float* llrs, std::uint8_t* bits, std::uint8_t* ok, std::size_t frames);

    /// The same for eight-bit soft values, which are read as they are. Zero is an erasure.
    void decode(const std::int8_t* llrs, std::uint8_t* bits, std::uint8_t* ok, std::size_t frames);

    /// The same for true LLRs. Also writes each frame's risk, which is its chance of being wrong,
    /// and unless soft is null, frames * length LLRs of the bits sent, as they are after decoding.
    void decode_with_risk(const float* llrs, std::uint8_t* bits, std::uint8_t* ok, float* risks,
                          float* soft, std::size_t frames);

    /// If risks were taken from LLRs that showed a wrong scale since the last call, says so with
    /// the cure. Else it is empty.
    [[nodiscard]] std::string take_warning();

private:
    struct state;
    std::shared_ptr<state> d_state;
};

} // namespace gr::nupga
