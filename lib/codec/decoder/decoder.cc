#include <gnuradio/nupga/decoder.h>

#include "decoder/decoder_worker.h"
#include "decoder/risk/scale_check.h"
#include "refuse.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>
#include <utility>

namespace gr::nupga {
namespace {

/// Positions times paths that are worth starting a thread for: some hundred microseconds.
constexpr std::size_t work_per_thread = 1U << 17U;

std::vector<int> list_sizes_for(const code& polar_code, int list_size, bool adaptive,
                                std::optional<double> max_risk) {
    if (list_size > max_list_size || !is_power_of_two(list_size)) {
        refuse("list_size is ", list_size, ": use a power of two from 1 to ", max_list_size);
    }
    if (max_risk && !(*max_risk > 0 && *max_risk <= 1)) {
        refuse("max_risk is ", *max_risk,
               ": use a probability above 0 and at most 1, such as 1e-3, or none");
    }
    if (adaptive && polar_code.crc_width() == 0 && !max_risk) {
        refuse("adaptive is set, but the code has no CRC to tell when a longer list is needed: ",
               "give the code a CRC, set max_risk, or turn adaptive off");
    }
    std::vector<int> sizes;
    for (const int shorter : {1, 4, 8, 32, 256}) {
        // A list of four drops too much probability to vouch for a low risk.
        if (adaptive && shorter < list_size && !(max_risk && shorter == 4)) {
            sizes.push_back(shorter);
        }
    }
    sizes.push_back(list_size);
    return sizes;
}

} // namespace

struct decoder::state {
    state(const code& polar_code, std::vector<int> sizes, int threads, std::optional<double> limit)
        : plan(polar_code), list_sizes(std::move(sizes)), max_risk(limit), plain_workers(threads),
          risk_workers(threads) {}

    /// Decodes slices of the batch until none is left.
    template <class Worker, class Batch>
    void work(std::unique_ptr<Worker>& kept, const Batch& batch, std::size_t slice) {
        // A worker that runs out of memory has frames half done, and is not kept.
        std::unique_ptr<Worker> worker = std::move(kept);
        if (!worker) {
            worker = std::make_unique<Worker>(plan, list_sizes);
        }
        for (std::size_t first = 0; (first = next.fetch_add(slice)) < batch.frames;) {
            worker->decode(batch, first, std::min(slice, batch.frames - first));
        }
        kept = std::move(worker);
    }

    template <class Workers, class Batch>
    void share_out(Workers& workers, const Batch& batch);

    const decoder_plan plan;
    const std::vector<int> list_sizes;
    const std::optional<double> max_risk;
    std::vector<std::unique_ptr<decoder_worker>> plain_workers;
    std::vector<std::unique_ptr<risk_worker>> risk_workers;
    std::optional<scale_check> scale;
    std::string warning;
    std::atomic<std::size_t> next = 0;
    std::mutex turn;
};

decoder::decoder(const code& polar_code, int list_size, bool adaptive, int threads,
                 std::optional<double> max_risk) {
    if (threads < 1 || threads > max_threads) {
        refuse("threads is ", threads, ": use 1 to ", max_threads);
    }
    d_state = std::make_shared<state>(
        polar_code, list_sizes_for(polar_code, list_size, adaptive, max_risk), threads, max_risk);
}

template <class Workers, class Batch>
void decoder::state::share_out(Workers& workers, const Batch& batch) {
    const std::size_t frames = batch.frames;
    const std::size_t first_list = list_sizes.front();
    const std::size_t effort = frames * plan.tree.size() * first_list;
    const std::size_t threads =
        std::clamp<std::size_t>(std::min(effort / work_per_thread, frames), 1, workers.size());

    // Slices fill whole vectors of frames, and are small enough for threads to finish together.
    std::size_t slice = decoder_worker::max_frames;
    if (threads > 1) {
        const std::size_t per_vector =
            std::max<std::size_t>(first_list <= 32 ? 4 : 1, 64 / first_list);
        slice = std::min(slice, round_up(frames / (16 * threads) + 1, per_vector));
    }

    // Threads last for one call, so a decoder survives a fork and costs nothing while idle.
    next = 0;
    std::vector<std::future<void>> helpers;
    for (std::size_t worker = 1; worker < threads; ++worker) {
        helpers.push_back(std::async(std::launch::async | std::launch::deferred,
                                     [&, worker] { work(workers[worker], batch, slice); }));
    }
    work(workers[0], batch, slice);
    for (auto& helper : helpers) {
        helper.get();
    }
}

void decoder::decode(const float* llrs, std::uint8_t* bits, std::uint8_t* ok, std::size_t frames) {
    if (d_state->max_risk) {
        decode_with_risk(llrs, bits, ok, std::vector<float>(frames).data(), nullptr, frames);
        return;
    }
    const std::lock_guard<std::mutex> lock(d_state->turn);
    d_state->share_out(d_state->plain_workers, frame_batch<float>{llrs, bits, ok, frames});
}

void decoder::decode(const std::int8_t* llrs, std::uint8_t* bits, std::uint8_t* ok,
                     std::size_t frames) {
    if (d_state->max_risk) {
        const std::vector<float> widened(llrs, llrs + frames * d_state->plan.polar_code.length());
        decode(widened.data(), bits, ok, frames);
        return;
    }
    const std::lock_guard<std::mutex> lock(d_state->turn);
    d_state->share_out(d_state->plain_workers, frame_batch<std::int8_t>{llrs, bits, ok, frames});
}

void decoder::decode_with_risk(const float* llrs, std::uint8_t* bits, std::uint8_t* ok,
                               float* risks, float* soft, std::size_t frames) {
    state& shared = *d_state;
    const std::lock_guard<std::mutex> lock(shared.turn);
    const risk_batch batch{llrs, bits, ok, risks, soft, frames, shared.max_risk.value_or(1)};
    shared.share_out(shared.risk_workers, batch);
    if (!shared.scale) {
        shared.scale.emplace(shared.plan.polar_code);
    }
    if (std::string warning = shared.scale->look(batch); !warning.empty()) {
        shared.warning = std::move(warning);
    }
}

std::string decoder::take_warning() {
    const std::lock_guard<std::mutex> lock(d_state->turn);
    return std::exchange(d_state->warning, {});
}

} // namespace gr::nupga
