#include "decoder/decoder_worker.h"

#include "bits/bytes.h"
#include "decoder/sc/doubt.h"

#include <algorithm>
#include <utility>

namespace gr::nupga {

decoder_worker::decoder_worker(const decoder_plan& plan, const std::vector<int>& list_sizes)
    : d_plan(plan), d_length(plan.polar_code.length()), d_payload(plan.polar_code.payload()),
      d_narrow_rms(narrow_sc_rms(plan)),
      d_wary(list_sizes.size() > 1 && plan.polar_code.crc_width() < trusted_crc_width),
      d_trusted_ranks(1 << std::clamp(plan.polar_code.crc_width() - 10, 0, 10)), d_normalizer(plan),
      d_packed(plan.polar_code) {
    for (const int list_size : list_sizes) {
        d_stages.push_back({list_size, wide_scale(plan, list_size), {}, {}});
        if (list_size == 1 && suits_eight_bits(plan)) {
            d_stages.back().narrow.emplace(make_narrow_sc_kernel(plan, sc_doubt(d_narrow_rms)),
                                           plan.recovery.inputs().size());
        }
    }
}

template <class Llr>
void decoder_worker::decode(const frame_batch<Llr>& batch, std::size_t first, std::size_t count) {
    d_failed.size = 0;
    for (std::size_t frame = first; frame < first + count; ++frame) {
        d_failed.push(frame);
    }
    for (stage& current : d_stages) {
        if (d_failed.size == 0) {
            break;
        }
        d_pending.size = std::exchange(d_failed.size, 0);
        std::copy_n(d_failed.frames.begin(), d_pending.size, d_pending.frames.begin());
        run(current, batch);
    }
}

template void decoder_worker::decode(const frame_batch<float>&, std::size_t, std::size_t);
template void decoder_worker::decode(const frame_batch<std::int8_t>&, std::size_t, std::size_t);

doubt_rule decoder_worker::sc_doubt(float rms) const {
    return d_wary ? doubt_rule(d_plan, rms) : doubt_rule(d_plan.tree);
}

frame_group<std::int16_t>& decoder_worker::wide_group(stage& current) {
    if (!current.wide) {
        current.wide.emplace(current.list_size == 1
                                 ? make_wide_sc_kernel(d_plan, sc_doubt(current.scale.rms))
                                 : make_list_kernel(d_plan, current.list_size),
                             d_plan.recovery.inputs().size());
    }
    return *current.wide;
}

template <class Llr>
void decoder_worker::run(stage& current, const frame_batch<Llr>& batch) {
    const auto join = [&](auto& group, std::size_t frame) {
        group.add({frame, d_normalizer.heard()});
        if (group.full()) {
            flush(group, current.list_size, batch, frame + 1);
        }
    };
    for (std::size_t i = 0; i < d_pending.size; ++i) {
        const std::size_t frame = d_pending.frames[i];
        const Llr* llrs = batch.llrs + frame * d_length;
        if (current.narrow &&
            d_normalizer.scale_by_energy(llrs, d_narrow_rms, current.narrow->next_row())) {
            join(*current.narrow, frame);
            continue;
        }
        frame_group<std::int16_t>& wide = wide_group(current);
        std::int16_t* row = wide.next_row();
        if (current.narrow || !d_normalizer.scale_by_energy(llrs, current.scale.rms, row)) {
            d_normalizer.scale_by_rank(current.scale.level, row);
        }
        join(wide, frame);
    }
    if (current.narrow && current.narrow->size() > 0) {
        flush(*current.narrow, current.list_size, batch, batch.frames);
    }
    if (current.wide && current.wide->size() > 0) {
        flush(*current.wide, current.list_size, batch, batch.frames);
    }
}

template <class Llr, class Value>
void decoder_worker::flush(frame_group<Value>& group, int list_size, const frame_batch<Llr>& batch,
                           std::size_t upcoming) {
    const std::size_t ahead = std::min(group.size(), batch.frames - upcoming);
    group.decode({batch.llrs + upcoming * d_length, ahead * d_length * sizeof(Llr)},
                 [&](kernel<Value>& decoded, std::size_t lane, auto member) {
                     const verdict found =
                         select(decoded, lane, list_size, batch.bits + member.frame * d_payload);
                     if (batch.ok != nullptr) {
                         batch.ok[member.frame] = found != verdict::failed && member.heard ? 1 : 0;
                     }
                     if (found != verdict::passed && member.heard) {
                         d_failed.push(member.frame);
                     }
                 });
}

template <class Value>
decoder_worker::verdict decoder_worker::select(kernel<Value>& decoded, std::size_t lane,
                                               int candidates, std::uint8_t* bits) {
    for (int rank = 0; rank < candidates; ++rank) {
        const bool passed = decoded.take_message(lane, d_packed);
        if (passed || rank == 0) {
            unpack_bits(d_packed.message.data(), d_payload, bits);
        }
        if (passed) {
            const bool doubtful = d_wary && (rank >= d_trusted_ranks || decoded.doubts(lane));
            return doubtful ? verdict::doubtful : verdict::passed;
        }
    }
    return verdict::failed;
}

} // namespace gr::nupga
