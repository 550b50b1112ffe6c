#include "round_combiner.h"

#include <algorithm>
#include <cmath>
#include <string_view>

namespace gr::nupga::packets {
namespace {

template <typename Entries, typename Key>
auto find_entry(Entries& entries, const Key& key) {
    return std::find_if(entries.begin(), entries.end(),
                        [&](const auto& entry) { return entry.first == key; });
}

/// Removes the key's entry, if there is one, and returns its value.
template <typename Key, typename Value>
std::optional<Value> take(std::deque<std::pair<Key, Value>>& entries, const Key& key) {
    const auto found = find_entry(entries, key);
    if (found == entries.end()) {
        return std::nullopt;
    }
    Value value = std::move(found->second);
    entries.erase(found);
    return value;
}

template <typename Key, typename Value>
void put(std::deque<std::pair<Key, Value>>& entries, const Key& key, Value value,
         std::size_t limit) {
    entries.emplace_front(key, std::move(value));
    if (entries.size() > limit) {
        entries.pop_back();
    }
}

std::size_t hash_of(const std::vector<std::uint8_t>& bytes) {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

bool is_empty(const soft_words& words) {
    return words[0].empty() && words[1].empty();
}

/// Whether the LLRs claim to tell nearly as many bits as the message has. If not, no decoder helps.
bool may_suffice(const soft_words& words, const header& fields) {
    const float needed = 0.7F * static_cast<float>(fields.message_bits());
    float told = 0;
    for (const std::vector<float>& word : words) {
        for (std::size_t index = 0; index < word.size() && told < needed; ++index) {
            // A little more than the information in such an LLR, unless that is nearly 1.
            const float square = std::min(word[index] * word[index], 1e6F);
            told += square / (square + 4);
        }
    }
    return told >= needed;
}

/// Scales down the LLRs of a round that failed although they claim that it could not have. Samples
/// were dropped, say, and then the symbols look as good as ever.
void discount(std::vector<float>& llrs, double rate) {
    // Without this limit, one wrong part of a burst could outweigh any number of rounds.
    constexpr float most_certain = 16;
    // A claim of this many times the Es/N0 that the cutoff rate needs is false.
    constexpr double credible = 1.3;
    // The mean magnitude that is left then. It costs the next round 0.2 dB if all is wrong.
    constexpr double remainder = 0.5;

    const auto count = static_cast<double>(llrs.size());
    double bhattacharyya = 0;
    double magnitude = 0;
    for (float& llr : llrs) {
        llr = std::clamp(llr, -2 * most_certain, 2 * most_certain);
        const float root = std::exp(-std::abs(llr) / 2);
        bhattacharyya += 2 * root / (1 + root * root) / count;
        llr = std::clamp(llr, -most_certain, most_certain);
        magnitude += std::abs(llr) / count;
    }
    const double needed = std::max(std::exp2(1 - rate) - 1, 1 / count);
    if (bhattacharyya < std::pow(needed, credible)) {
        for (float& llr : llrs) {
            llr *= static_cast<float>(remainder / magnitude);
        }
    }
}

} // namespace

std::optional<std::vector<std::uint8_t>> round_combiner::payload_of(const heard_round& heard,
                                                                    const both_ways* earlier,
                                                                    bool alone_too) const {
    const auto decoded = [&](const soft_words& words) {
        return may_suffice(words, heard.fields)
                   ? round_code(heard.fields, heard.round.sequence).decode(words, d_list_size)
                   : std::nullopt;
    };
    const int word = heard.round.round % 2;
    soft_words alone;
    alone[word] = heard.llrs(d_swapped);
    if (earlier != nullptr) {
        soft_words all = (*earlier)[d_swapped && !is_empty(earlier->back()) ? 1 : 0];
        accumulate(all[word], alone[word]);
        if (auto payload = decoded(all)) {
            return payload;
        }
    }
    return alone_too ? decoded(alone) : std::nullopt;
}

void round_combiner::decode(const heard_round& heard, received_packet& packet) {
    const identity key{heard.fields.word(), heard.round.sequence};
    const auto kept = find_entry(d_failed, key);
    const both_ways* earlier = kept == d_failed.end() ? nullptr : &kept->second;
    const std::optional<std::size_t> delivered = take(d_delivered, key);
    // Alone too, since interference may have spoilt what is kept, or a sender reused the number.
    const bool alone_too = !delivered || heard.round.round == 0;

    auto payload = payload_of(heard, earlier, alone_too);
    if (payload && delivered != hash_of(*payload)) {
        take(d_failed, key);
        put(d_delivered, key, hash_of(*payload), max_delivered);
        packet.status = packet_status::good;
        packet.payload = std::move(*payload);
    } else if (delivered) {
        put(d_delivered, key, *delivered, max_delivered);
        packet.status = packet_status::duplicate;
    } else {
        packet.status = packet_status::bad_crc;
    }
}

void round_combiner::decode_other_way(const heard_round& heard, received_packet& packet) {
    const auto kept = find_entry(d_failed, identity{heard.fields.word(), heard.round.sequence});
    if (heard.is_complex() || (kept != d_failed.end() && !is_empty(kept->second.back()))) {
        d_swapped = !d_swapped;
        decode(heard, packet);
        d_swapped = d_swapped == (packet.status == packet_status::good);
    }
}

void round_combiner::keep(const heard_round& heard) {
    const identity key{heard.fields.word(), heard.round.sequence};
    both_ways all = take(d_failed, key).value_or(both_ways());
    const bool differs = heard.is_complex() || !is_empty(all[1]);
    if (differs && is_empty(all[1])) {
        all[1] = all[0];
    }
    for (int way = 0; way < (differs ? 2 : 1); ++way) {
        std::vector<float> llrs = heard.llrs(way == 1);
        discount(llrs, heard.fields.rate());
        accumulate(all[way][heard.round.round % 2], llrs);
    }
    put(d_failed, key, std::move(all), max_failed);
}

} // namespace gr::nupga::packets
