// Once it has seen a batch, a decoder allocates nothing, and an encoder nothing for each frame.

#include "codec_frames.h"
#include "random_codes.h"

using namespace gr::nupga;
using namespace gr::nupga::testing;

namespace {

std::size_t allocations = 0;

template <class Work>
std::size_t allocations_in(const Work& work) {
    const std::size_t before = allocations;
    work();
    return allocations - before;
}

} // namespace

// Not inlined, or the compiler takes the pairing of new and free for a mistake.
[[gnu::noinline]] void* operator new(std::size_t size) {
    ++allocations;
    return std::malloc(size);
}

[[gnu::noinline]] void operator delete(void* memory) noexcept {
    std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}

int main() {
    dice random(4);
    for (int trial = 0; trial < 60; ++trial) {
        const code polar_code(random_description(random, 8));
        const std::size_t frames = 35;
        transmission noisy(polar_code, frames, 0.7F, trial);
        noisy.llrs[0] = 1e30F;
        bytes out(noisy.llrs.size());

        decoder coder(polar_code, 1 << (trial % 11), trial % 2 == 0 && polar_code.crc_width() > 0);
        const auto decode_all = [&] {
            coder.decode(noisy.llrs.data(), out.data(), nullptr, frames);
        };
        require(allocations_in(decode_all) > 0, "the first batch's buffers are counted");
        require(allocations_in(decode_all) == 0, "a later batch allocates nothing");

        const encoder sender(polar_code);
        const auto encoding = [&](std::size_t count) {
            return allocations_in([&] {
                require(sender.encode(noisy.payloads.data(), out.data(), count), "bits are binary");
            });
        };
        require(encoding(frames) == encoding(1), "more frames allocate no more");
    }
}
