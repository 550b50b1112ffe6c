#include "decoder/risk/risk_worker.h"

#include "bits/bytes.h"

#include <cmath>
#include <numeric>
#include <tuple>

namespace gr::nupga {
namespace {

/// An adaptive decoder goes on while the right word is this likely to be missing from its list.
constexpr double highest_miss = 3e-4;
/// Lighter words than this share of the decision are counted in bulk. Soft output needs more.
constexpr double lightest_read = 1e-3;
constexpr double lightest_read_for_bits = 1e-5;

} // namespace

risk_worker::risk_worker(const decoder_plan& plan, const std::vector<int>& list_sizes)
    : d_plan(plan), d_length(plan.polar_code.length()), d_payload(plan.polar_code.payload()),
      d_normalizer(plan), d_encoder(plan.polar_code), d_packed(plan.polar_code), d_word(d_payload),
      d_sent(d_length), d_by_bit(d_length) {
    for (const int list_size : list_sizes) {
        d_stages.push_back({list_size, {}});
    }
}

void risk_worker::decode(const risk_batch& batch, std::size_t first, std::size_t count) {
    d_unsure.resize(count);
    std::iota(d_unsure.begin(), d_unsure.end(), first);
    for (stage& current : d_stages) {
        if (d_unsure.empty()) {
            break;
        }
        if (!current.frames) {
            current.frames.emplace(make_rated_kernel(d_plan, current.list_size),
                                   d_plan.recovery.inputs().size());
        }
        group& waiting = *current.frames;
        std::swap(d_pending, d_unsure);
        d_unsure.clear();
        for (const std::size_t frame : d_pending) {
            d_normalizer.keep_scale(batch.llrs + frame * d_length, waiting.next_row());
            waiting.add({frame, d_normalizer.heard()});
            if (waiting.full() || frame == d_pending.back()) {
                flush(waiting, current.list_size, batch);
            }
        }
    }
}

void risk_worker::flush(group& waiting, int list_size, const risk_batch& batch) {
    waiting.decode({}, [&](rated_kernel& decoded, std::size_t lane, group::member member) {
        const std::size_t frame = member.frame;
        const masses found =
            weigh(decoded, lane, list_size, batch.bits + frame * d_payload, batch.soft != nullptr);
        const double others = found.rivals + found.unread + found.outside;
        const double total = found.decision + others;
        const auto risk = static_cast<float>(member.heard ? others / total : 1);
        batch.risks[frame] = risk;
        if (batch.ok != nullptr) {
            batch.ok[frame] = found.decision > 0 && member.heard && risk <= batch.max_risk ? 1 : 0;
        }
        if (batch.soft != nullptr) {
            write_soft(found, batch.llrs + frame * d_length, batch.soft + frame * d_length);
        }
        if (member.heard && found.outside > std::min(highest_miss, batch.max_risk / 2) * total) {
            d_unsure.push_back(frame);
        }
    });
}

risk_worker::masses risk_worker::weigh(rated_kernel& decoded, std::size_t lane, int list_size,
                                       std::uint8_t* bits, bool with_bits) {
    const int crc_width = d_plan.polar_code.crc_width();
    // Without a CRC every word counts, so there is no need to read it.
    const double lightest = with_bits ? lightest_read_for_bits : crc_width > 0 ? lightest_read : 2;
    if (with_bits) {
        std::fill(d_by_bit.begin(), d_by_bit.end(), std::array<float, 2>{});
    }
    masses found;
    for (int rank = 0; rank < list_size; ++rank) {
        const float mass = decoded.next_mass(lane);
        if (mass < lightest * found.decision) {
            break;
        }
        const bool passed = decoded.take_message(lane, d_packed);
        if (rank == 0 || (passed && found.decision == 0)) {
            unpack_bits(d_packed.message.data(), d_payload, bits);
        }
        if (passed) {
            (found.decision == 0 ? found.decision : found.rivals) += mass;
        }
        if (passed && with_bits) {
            add_to_bits(mass);
        }
    }
    const double passing = 1 / static_cast<double>(std::uint64_t{1} << crc_width);
    found.unread = passing * decoded.untaken(lane);
    // The floor keeps every ratio finite.
    found.outside = std::max(passing * decoded.dropped(lane), 1e-30);
    if (found.decision > 0) {
        // Min-sum overstates LLRs, and so understates small odds: threefold at 1e-4, in simulation.
        found.outside += 0.12 * found.decision * std::pow(found.outside / found.decision, 0.7);
    }
    return found;
}

void risk_worker::add_to_bits(float mass) {
    unpack_bits(d_packed.message.data(), d_payload, d_word.data());
    std::ignore = d_encoder.encode(d_word.data(), d_sent.data(), 1);
    for (std::size_t i = 0; i < d_length; ++i) {
        d_by_bit[i][d_sent[i]] += mass;
    }
}

/// Of the words that are not known, the channel alone says what each bit is.
void risk_worker::write_soft(const masses& found, const float* llrs, float* soft) const {
    const double unknown = found.unread + found.outside;
    for (std::size_t i = 0; i < d_length; ++i) {
        const double odds = std::exp(std::isnan(llrs[i]) ? 0 : std::clamp(llrs[i], -80.F, 80.F));
        const double for_zero = unknown / (1 + odds);
        soft[i] = static_cast<float>(
            std::log((d_by_bit[i][1] + for_zero * odds) / (d_by_bit[i][0] + for_zero)));
    }
}

} // namespace gr::nupga
