#include "decoder/decoder_worker.h"

#include "bits/bytes.h"

#include <algorithm>
#include <utility>

namespace gr::nupga {
namespace {

/// Fewer frames than this are quicker one by one than in the lanes of a mostly empty vector.
constexpr std::size_t smallest_sc_batch = 6;

/// Eight bits cannot hold both the weak values of a low-rate code and their sums.
bool suits_eight_bits(const decoder_plan& plan) {
    return plan.tree.accumulators() == 0 && plan.load() >= 0.1;
}

/// Where a sixteen-bit frame's needed values start: as high as path metrics and long sums allow.
float wide_level(const decoder_plan& plan, int list_size, float rms) {
    return list_size == 1 && suits_eight_bits(plan) ? 12 * rms : std::min(2 * rms, 64.F);
}

} // namespace

decoder_worker::decoder_worker(const decoder_plan& plan, const std::vector<int>& list_sizes)
    : d_plan(plan), d_payload(plan.polar_code.payload()), d_normalizer(plan),
      d_packed(plan.polar_code),
      // An odd number of cache lines keeps the rows out of each other's cache sets.
      d_pitch(round_up(plan.recovery.inputs().size(), 128) + 64) {
    for (const int list_size : list_sizes) {
        d_stages.push_back({list_size, nullptr});
    }
}

void decoder_worker::decode(const frame_batch& batch, std::size_t first, std::size_t count) {
    d_wide.size = 0;
    d_failed.size = 0;
    for (std::size_t frame = first; frame < first + count; ++frame) {
        d_failed.push(frame);
    }
    for (stage& current : d_stages) {
        d_pending.size = std::exchange(d_failed.size, 0);
        std::copy_n(d_failed.frames.begin(), d_pending.size, d_pending.frames.begin());
        run(current, current.list_size == 1 && suits_eight_bits(d_plan), batch, d_pending);
        run(current, false, batch, d_wide);
    }
}

kernel& decoder_worker::kernel_for(stage& current, bool eight_bits, std::size_t frames) {
    const bool many = frames >= smallest_sc_batch;
    auto& chosen = eight_bits ? (many ? d_sc_batch : d_sc_single) : current.sixteen_bits;
    if (!chosen) {
        auto made =
            eight_bits ? make_sc_kernel(d_plan, many) : make_list_kernel(d_plan, current.list_size);
        if (made->capacity() > d_rows) {
            d_narrow_values = aligned_array<std::int8_t>(made->capacity() * d_pitch);
            d_rows = made->capacity();
        }
        if (!eight_bits && made->capacity() > d_wide_rows) {
            d_wide_values = aligned_array<std::int16_t>(made->capacity() * d_pitch);
            d_wide_rows = made->capacity();
        }
        chosen = std::move(made);
    }
    return *chosen;
}

void decoder_worker::run(stage& current, bool eight_bits, const frame_batch& batch,
                         queue& waiting) {
    const std::size_t length = d_plan.polar_code.length();
    const std::size_t count = std::exchange(waiting.size, 0);
    for (std::size_t done = 0; done < count;) {
        kernel& active = kernel_for(current, eight_bits, count - done);
        const std::size_t* frame = &waiting.frames[done];
        const std::size_t frames = std::min(active.capacity(), count - done);
        const float rms = active.rms();
        value_rows values{d_narrow_values.get(), d_wide_values.get(), d_pitch, {}};
        std::bitset<value_rows::most> heard;
        for (std::size_t i = 0; i < frames; ++i) {
            const float* llrs = batch.llrs + frame[i] * length;
            const auto found = d_normalizer.to_eight_bits(llrs, rms, &d_narrow_values[i * d_pitch]);
            heard[i] = found.heard;
            values.is_wide[i] = !found.fits_eight_bits;
            if (!found.fits_eight_bits && !eight_bits) {
                const float level = wide_level(d_plan, current.list_size, rms);
                d_normalizer.to_sixteen_bits(llrs, level, &d_wide_values[i * d_pitch]);
            }
        }
        const std::size_t after = frame[frames - 1] + 1;
        const std::size_t upcoming = std::min(frames, batch.frames - after);
        active.decode(values, frames, {batch.llrs + after * length, upcoming * length});
        for (std::size_t i = 0; i < frames; ++i) {
            if (eight_bits && values.is_wide[i]) {
                d_wide.push(frame[i]);
                continue;
            }
            const bool passed =
                select(active, i, current.list_size, batch.bits + frame[i] * d_payload);
            if (batch.ok != nullptr) {
                batch.ok[frame[i]] = passed && heard[i] ? 1 : 0;
            }
            if (!passed && heard[i]) {
                d_failed.push(frame[i]);
            }
        }
        done += frames;
    }
}

bool decoder_worker::select(kernel& decoded, std::size_t frame, int candidates,
                            std::uint8_t* bits) {
    for (int rank = 0; rank < candidates; ++rank) {
        decoded.take_codeword(frame, d_packed.codeword.data());
        const bool passed = d_plan.map.read(d_packed);
        if (passed || rank == 0) {
            unpack_bits(d_packed.message.data(), d_payload, bits);
        }
        if (passed) {
            return true;
        }
    }
    return false;
}

} // namespace gr::nupga
