#include "round_combiner.h"

#include <algorithm>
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

} // namespace

void round_combiner::decode(const header& fields, const round_header& round,
                            const std::vector<float>& llrs, received_packet& packet) {
    const identity key{fields.word(), round.sequence};
    const round_code words(fields, round.sequence);
    std::optional<std::vector<std::uint8_t>> payload;
    if (const auto earlier = find_entry(d_failed, key); earlier != d_failed.end()) {
        soft_words all = earlier->second;
        accumulate(all[round.round % 2], llrs);
        payload = words.decode(all, d_list_size);
    }
    const std::optional<std::size_t> delivered = take(d_delivered, key);
    // Alone too, since interference may have spoilt what is kept, or a sender reused the number.
    if (!payload && (!delivered || round.round == 0)) {
        soft_words alone;
        alone[round.round % 2] = llrs;
        payload = words.decode(alone, d_list_size);
    }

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

void round_combiner::keep(const header& fields, const round_header& round,
                          const std::vector<float>& llrs) {
    const identity key{fields.word(), round.sequence};
    soft_words all = take(d_failed, key).value_or(soft_words());
    accumulate(all[round.round % 2], llrs);
    put(d_failed, key, std::move(all), max_failed);
}

} // namespace gr::nupga::packets
