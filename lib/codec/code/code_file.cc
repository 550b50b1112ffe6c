#include <gnuradio/nupga/code_file.h>

#include "code/json_text.h"
#include "refuse.h"

#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <limits>
#include <system_error>

namespace gr::nupga {
namespace {

using nlohmann::json;

constexpr const char* format_name = "nupga-code";
constexpr int format_version = 1;

struct position_field {
    const char* name;
    std::vector<int> code_description::*member;
    bool required;
};

constexpr position_field position_fields[] = {
    {"info_positions", &code_description::info_positions, true},
    {"sent_positions", &code_description::sent_positions, true},
    {"shortened_positions", &code_description::shortened_positions, false},
    {"extension_positions", &code_description::extension_positions, false},
    {"interleaver", &code_description::interleaver, false},
    {"frozen_ones", &code_description::frozen_ones, false},
};

/// Removes a field and returns it, so that only unknown fields are left in the end.
json take(json& fields, const char* name, const json& fallback = json::value_t::discarded) {
    const auto found = fields.find(name);
    if (found == fields.end()) {
        if (fallback.is_discarded()) {
            refuse(name, " is missing: use a file that `nupga design` or Code.save() wrote");
        }
        return fallback;
    }
    json value = std::move(*found);
    fields.erase(found);
    return value;
}

template <class Integer>
Integer whole_number(const std::string& name, const json& value) {
    constexpr auto largest = std::numeric_limits<Integer>::max();
    // JSON has one kind of number, and tools that rewrite it turn 1 into 1.0.
    const double number = value.is_number_float() ? value.get<double>() : -1;
    const bool whole = value.is_number_unsigned() ||
                       (number >= 0 && number < 0x1p53 && number == std::trunc(number));
    if (!whole || value.get<std::uint64_t>() > std::uint64_t{largest}) {
        refuse(name, " holds ", excerpt(value), ": use a whole number from 0 to ", largest);
    }
    return value.get<Integer>();
}

std::vector<int> read_positions(const std::string& name, const json& list) {
    if (!list.is_array()) {
        refuse(name, " is ", excerpt(list), ": use a list of positions, such as [3, 7]");
    }
    std::vector<int> positions;
    for (const json& entry : list) {
        positions.push_back(whole_number<int>(name, entry));
    }
    return positions;
}

std::vector<parity_check> read_parity_checks(const json& checks) {
    if (!checks.is_object()) {
        refuse("parity_checks is ", excerpt(checks), R"(: use an object such as {"7": [3, 5]})");
    }
    std::vector<parity_check> result;
    for (const auto& [key, sources] : checks.items()) {
        int position = 0;
        const auto [end, error] = std::from_chars(key.data(), key.data() + key.size(), position);
        if (error != std::errc() || end != key.data() + key.size()) {
            refuse("parity_checks has the key ", excerpt(key), R"(: use a position, such as "7")");
        }
        result.push_back({position, read_positions("parity_checks", sources)});
    }
    return result;
}

code_notes read_notes(const json& notes) {
    if (!notes.is_object()) {
        refuse("notes is ", excerpt(notes), ": use an object");
    }
    code_notes result;
    for (const auto& [key, value] : notes.items()) {
        if (value.is_string()) {
            result[key] = value.get<std::string>();
        } else if (!value.is_number()) {
            refuse("notes holds ", excerpt(value), " under ", excerpt(key),
                   ": use text or numbers");
        } else if (value.is_number_integer() && std::abs(value.get<double>()) < 0x1p63) {
            result[key] = value.get<std::int64_t>();
        } else {
            result[key] = value.get<double>();
        }
    }
    return result;
}

code_description read_description(json& fields) {
    code_description result;
    result.mother_length = whole_number<int>("mother_length", take(fields, "mother_length"));
    result.crc_polynomial =
        whole_number<std::uint64_t>("crc_polynomial", take(fields, "crc_polynomial", 0U));
    result.crc_mask = whole_number<std::uint32_t>("crc_mask", take(fields, "crc_mask", 0U));
    const json systematic = take(fields, "systematic", false);
    if (!systematic.is_boolean()) {
        refuse("systematic is ", excerpt(systematic), ": use true or false");
    }
    result.systematic = systematic.get<bool>();
    for (const auto& [name, member, required] : position_fields) {
        result.*member =
            read_positions(name, required ? take(fields, name) : take(fields, name, json::array()));
    }
    result.parity_checks = read_parity_checks(take(fields, "parity_checks", json::object()));
    return result;
}

void check_kind(const std::string& name, const json& value) {
    if (name == "format" && value != format_name) {
        refuse("format is ", excerpt(value), ": use a code file, whose format is ", format_name);
    }
    if (name == "version" && whole_number<int>(name, value) != format_version) {
        refuse("version is ", excerpt(value), ", and this gr-nupga reads version ", format_version,
               ": upgrade gr-nupga if the file is newer");
    }
}

/// Some fields follow from the others. They are stored for readers, and to detect damage.
void check_derived(const json& fields, const char* name, const json& actual) {
    if (const json stated = fields.value(name, actual); stated != actual) {
        refuse(name, " is ", excerpt(stated), ", but the other fields give ", excerpt(actual),
               ": restore the file or, if you changed the code on purpose, remove ", name);
    }
}

json notes_to_json(const code_notes& notes) {
    json result = json::object();
    for (const auto& [key, note] : notes) {
        const double* number = std::get_if<double>(&note);
        if (number != nullptr && !std::isfinite(*number)) {
            refuse("notes holds ", *number, " under ", excerpt(key), ": use finite numbers");
        }
        result[key] = std::visit([](const auto& value) { return json(value); }, note);
    }
    return result;
}

} // namespace

code_file code_from_json(const std::string& bytes) {
    if (bytes.size() > max_code_file_bytes) {
        refuse("it is larger than ", max_code_file_bytes >> 20U, " MiB, which no code file is");
    }
    // The kind is checked on sight as well: a later version may break any other rule.
    json fields = parse_object(bytes, check_kind);
    check_kind("format", take(fields, "format"));
    check_kind("version", take(fields, "version"));

    code_description description = read_description(fields);
    code_notes notes = read_notes(take(fields, "notes", json::object()));
    for (const auto& [name, value] : fields.items()) {
        if (name != "length" && name != "payload" && name != "fingerprint") {
            refuse("the field ", excerpt(name), " is unknown: correct it, or move it into notes");
        }
    }
    const code polar_code(std::move(description));
    check_derived(fields, "length", polar_code.length());
    check_derived(fields, "payload", polar_code.payload());
    check_derived(fields, "fingerprint", polar_code.fingerprint());
    return {polar_code, std::move(notes)};
}

std::string code_to_json(const code& polar_code, const code_notes& notes) {
    const code_description& description = polar_code.description();
    std::string text;
    const auto add = [&text](const std::string& name, const json& value) {
        text += (text.empty() ? "{\n  \"" : ",\n  \"") + name +
                "\": " + value.dump(-1, ' ', true, json::error_handler_t::replace);
    };
    add("format", format_name);
    add("version", format_version);
    add("fingerprint", polar_code.fingerprint());
    add("length", polar_code.length());
    add("payload", polar_code.payload());
    add("notes", notes_to_json(notes));
    add("mother_length", description.mother_length);
    add("crc_polynomial", description.crc_polynomial);
    add("crc_mask", description.crc_mask);
    add("systematic", description.systematic);
    for (const position_field& field : position_fields) {
        add(field.name, description.*field.member);
    }
    json checks = json::object();
    for (const parity_check& check : description.parity_checks) {
        checks[std::to_string(check.position)] = check.sources;
    }
    add("parity_checks", checks);
    text += "\n}\n";
    if (text.size() > max_code_file_bytes) {
        refuse("notes make the file larger than ", max_code_file_bytes >> 20U,
               " MiB: shorten them");
    }
    return text;
}

code load_code(const std::string& path) {
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                               std::fclose);
    std::string bytes;
    char block[4096];
    while (file && bytes.size() <= max_code_file_bytes) {
        const std::size_t count = std::fread(block, 1, sizeof block, file.get());
        if (count == 0) {
            break;
        }
        bytes.append(block, count);
    }
    if (!file || std::ferror(file.get()) != 0) {
        throw std::system_error(errno, std::generic_category(), path);
    }
    try {
        return code_from_json(bytes).polar_code;
    } catch (const std::invalid_argument& error) {
        refuse(path, ": ", error.what());
    }
}

} // namespace gr::nupga
