#include <gnuradio/nupga/decoder.h>

#include "decoder/decoder_worker.h"
#include "refuse.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>

namespace gr::nupga {
namespace {

/// Positions times paths that are worth starting a thread for: some hundred microseconds.
constexpr std::size_t work_per_thread = 1U << 17U;

std::vector<int> list_sizes_for(const code& polar_code, int list_size, bool adaptive) {
    if (list_size > max_list_size || !is_power_of_two(list_size)) {
        refuse("list_size is ", list_size, ": use a power of two from 1 to ", max_list_size);
    }
    if (adaptive && polar_code.crc_width() == 0) {
        refuse("adaptive is set, but the code has no CRC to tell when a longer list is needed: ",
               "give the code a CRC, or turn adaptive off");
    }
    std::vector<int> sizes;
    for (const int shorter : {1, 8, 32, 256}) {
        if (adaptive && shorter < list_size) {
            sizes.push_back(shorter);
        }
    }
    sizes.push_back(list_size);
    return sizes;
}

} // namespace

struct decoder::state {
    state(const code& polar_code, std::vector<int> sizes, int threads)
        : plan(polar_code), list_sizes(std::move(sizes)), workers(threads) {}

    /// Decodes slices of the batch until none is left.
    template <class Llr>
    void work(std::size_t index, const frame_batch<Llr>& batch, std::size_t slice) {
        // A worker that runs out of memory has frames half done, and is not kept.
        std::unique_ptr<decoder_worker> worker = std::move(workers[index]);
        if (!worker) {
            worker = std::make_unique<decoder_worker>(plan, list_sizes);
        }
        for (std::size_t first = 0; (first = next.fetch_add(slice)) < batch.frames;) {
            worker->decode(batch, first, std::min(slice, batch.frames - first));
        }
        workers[index] = std::move(worker);
    }

    template <class Llr>
    void decode(const frame_batch<Llr>& batch);

    const decoder_plan plan;
    const std::vector<int> list_sizes;
    std::vector<std::unique_ptr<decoder_worker>> workers;
    std::atomic<std::size_t> next = 0;
    std::mutex turn;
};

decoder::decoder(const code& polar_code, int list_size, bool adaptive, int threads) {
    if (threads < 1 || threads > max_threads) {
        refuse("threads is ", threads, ": use 1 to ", max_threads);
    }
    d_state = std::make_shared<state>(polar_code, list_sizes_for(polar_code, list_size, adaptive),
                                      threads);
}

template <class Llr>
void decoder::state::decode(const frame_batch<Llr>& batch) {
    const std::lock_guard<std::mutex> lock(turn);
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
                                     [&, worker] { work(worker, batch, slice); }));
    }
    work(0, batch, slice);
    for (auto& helper : helpers) {
        helper.get();
    }
}

void decoder::decode(const float* llrs, std::uint8_t* bits, std::uint8_t* ok, std::size_t frames) {
    d_state->decode(frame_batch<float>{llrs, bits, ok, frames});
}

void decoder::decode(const std::int8_t* llrs, std::uint8_t* bits, std::uint8_t* ok,
                     std::size_t frames) {
    d_state->decode(frame_batch<std::int8_t>{llrs, bits, ok, frames});
}

} // namespace gr::nupga
