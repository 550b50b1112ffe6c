#pragma once

#include "decoder/frame_group.h"
#include "decoder/normalizer.h"

#include <gnuradio/nupga/encoder.h>

#include <optional>

namespace gr::nupga {

/// Frames of true LLRs, and where their results go. ok and soft may be null.
struct risk_batch {
    const float* llrs;
    std::uint8_t* bits;
    std::uint8_t* ok;
    float* risks;
    float* soft;
    std::size_t frames;
    double max_risk;
};

/// One thread's kernels and buffers for decoding with a risk.
class risk_worker {
public:
    /// A frame goes through the list sizes in turn until a longer list could hardly change it.
    risk_worker(const decoder_plan& plan, const std::vector<int>& list_sizes);

    void decode(const risk_batch& batch, std::size_t first, std::size_t count);

private:
    using group = frame_group<std::int16_t, rated_kernel>;

    struct stage {
        int list_size;
        std::optional<group> frames;
    };

    /// A frame's masses, by kind.
    struct masses {
        double decision = 0;
        /// Other words of the list that pass the CRC.
        double rivals = 0;
        /// What to expect of the words of the list that were not looked at, and of those outside.
        double unread = 0;
        double outside = 0;
    };

    void flush(group& waiting, int list_size, const risk_batch& batch);
    /// Writes the best word that passes the CRC, else the best.
    masses weigh(rated_kernel& decoded, std::size_t lane, int list_size, std::uint8_t* bits,
                 bool with_bits);
    /// Adds the mass of the word in d_packed to the value that it has at each bit sent.
    void add_to_bits(float mass);
    void write_soft(const masses& found, const float* llrs, float* soft) const;

    const decoder_plan& d_plan;
    std::size_t d_length;
    std::size_t d_payload;
    std::vector<stage> d_stages;
    normalizer d_normalizer;
    encoder d_encoder;
    frame_bits d_packed;
    std::vector<std::size_t> d_pending;
    std::vector<std::size_t> d_unsure;
    std::vector<std::uint8_t> d_word;
    std::vector<std::uint8_t> d_sent;
    /// For each bit sent, the masses for 0 and for 1.
    std::vector<std::array<float, 2>> d_by_bit;
};

} // namespace gr::nupga
