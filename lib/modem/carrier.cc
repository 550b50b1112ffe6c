#include "carrier.h"

#include "../packets/round_symbols.h"

#include <volk/volk.h>

#include <array>

namespace gr::nupga::modem {

static_assert(packets::pilot_period == block_length &&
              packets::long_preamble_length % block_length == 0);

int remove_carrier(const complex_vector& symbols, int block, const carrier& removed,
                   complex* output) {
    const int first = block * block_length;
    const int count = std::min(block_length, static_cast<int>(symbols.size()) - first);
    if (removed.phase == 0 && removed.frequency == 0) {
        std::copy_n(&symbols[first], count, output);
        return count;
    }
    // Doubling the run of turns each time, and not stepping through it, suits vectors.
    std::array<complex, block_length> turns;
    turns[0] = phasor(removed.frequency * middle_of(0) - removed.phase);
    complex step = phasor(-removed.frequency);
    for (int done = 1; done < block_length; done *= 2) {
        for (int index = 0; index < done; ++index) {
            turns[done + index] = times(turns[index], step);
        }
        step = times(step, step);
    }
    volk_32fc_x2_multiply_32fc_u(output, &symbols[first], turns.data(), count);
    return count;
}

complex_vector without(const carrier& removed, const complex_vector& symbols) {
    complex_vector result(symbols.size());
    for (std::size_t first = 0; first < symbols.size(); first += block_length) {
        const auto block = static_cast<int>(first / block_length);
        remove_carrier(symbols, block, removed.after(middle_of(block)), &result[first]);
    }
    return result;
}

phase_evidence evidence_of(const observation& seen, int block, const carrier& removed) {
    const int body_block = block - static_cast<int>(seen.known.size()) / block_length;
    if (body_block >= 0 && seen.body_evidence != nullptr) {
        return (*seen.body_evidence)[body_block];
    }
    std::array<complex, block_length> turned;
    const int count = remove_carrier(seen.symbols, block, removed, turned.data());
    const std::size_t first = block * block_length;
    const bool known = first < seen.known.size();
    complex sum;
    float energy = 0;
    for (int index = 0; index < count; ++index) {
        const complex& symbol = turned[index];
        sum += known ? symbol * static_cast<float>(2 * seen.known[first + index] - 1)
                     : times(symbol, symbol);
        energy += std::norm(symbol);
    }
    const double excess_power = energy / (count * (1 + seen.noise));
    if (!known && seen.has_pilots) {
        return {turned[0] * packets::pilot(body_block), 1, 2 / seen.noise, 1, excess_power};
    }
    // Twice the mean of a term over its variance.
    const double weight = known ? 2 / seen.noise : 1 / (seen.noise * (2 + seen.noise));
    return {sum, known ? 1 : 2, weight, count, excess_power};
}

} // namespace gr::nupga::modem
