#include "code/json_text.h"

#include "refuse.h"

#include <algorithm>
#include <functional>
#include <set>
#include <vector>

namespace gr::nupga {
namespace {

using nlohmann::json;

// Each is well above what the largest code needs.
constexpr int max_depth = 8;
constexpr int max_objects = 16;
constexpr int max_events = 1 << 21;

/// Converts UTF-16 to ASCII with \u escapes, and leaves anything else alone.
std::string from_any_encoding(const std::string& bytes) {
    // JSON starts with an ASCII character, so UTF-16 without a byte-order mark shows a zero byte.
    const std::string start = bytes.substr(0, 2);
    const bool marked = start == "\xFF\xFE" || start == "\xFE\xFF";
    if (start.size() < 2 || (!marked && start[0] != 0 && start[1] != 0)) {
        return bytes;
    }
    const std::size_t low = start[0] == 0 || start[0] == '\xFE' ? 1 : 0;
    std::string text;
    for (std::size_t i = marked ? 2 : 0; i + 1 < bytes.size(); i += 2) {
        const unsigned unit = static_cast<unsigned char>(bytes[i + low]) +
                              static_cast<unsigned char>(bytes[i + 1 - low]) * 256U;
        if (unit < 0x80) {
            text += static_cast<char>(unit);
        } else {
            text += "\\u";
            for (int shift = 12; shift >= 0; shift -= 4) {
                text += "0123456789abcdef"[(unit >> shift) & 0xFU];
            }
        }
    }
    return text;
}

/// Follows the parser, to stop it early and to know in which field it failed.
class watcher {
public:
    explicit watcher(field_check check) : d_check(check) {}

    bool operator()(int depth, json::parse_event_t event, const json& value) {
        using kind = json::parse_event_t;
        if (depth == 0 && (event == kind::array_start || event == kind::value)) {
            refuse("it does not start with {: use a file that `nupga design` or Code.save() wrote");
        }
        d_objects += event == kind::object_start ? 1 : 0;
        if (depth > max_depth || d_objects > max_objects || ++d_events > max_events) {
            refuse("it holds more than any code file does", place());
        }
        if (event == kind::object_start) {
            d_keys.emplace_back();
        } else if (event == kind::object_end) {
            d_keys.pop_back();
        } else if (event == kind::key) {
            const auto& key = value.get_ref<const std::string&>();
            if (!d_keys.back().insert(key).second) {
                refuse(excerpt(value), " is given twice: keep one");
            }
            if (depth == 1) {
                d_field = key;
            }
        } else if (event == kind::value && depth == 1) {
            d_check(d_field, value);
        }
        return true;
    }

    [[nodiscard]] std::string place() const {
        return d_field.empty() ? "" : ", in or after the field " + excerpt(d_field);
    }

private:
    field_check d_check;
    std::string d_field;
    std::vector<std::set<std::string>> d_keys;
    int d_objects = 0;
    int d_events = 0;
};

} // namespace

json parse_object(const std::string& bytes, field_check check) {
    const std::string text = from_any_encoding(bytes);
    // The parser would take a zero byte for the end of the text.
    if (text.find('\0') != std::string::npos) {
        refuse("it is not text in UTF-8 or UTF-16: use a code file, saved as UTF-8");
    }
    watcher watch(check);
    try {
        return json::parse(text, std::ref(watch));
    } catch (const json::parse_error& error) {
        if (error.byte > text.size()) {
            refuse("it is ", text.empty() ? "empty" : "cut off", watch.place(),
                   ": copy or save it again");
        }
        const auto end = text.begin() + static_cast<std::ptrdiff_t>(error.byte);
        refuse("line ", 1 + std::count(text.begin(), end - 1, '\n'), " is not valid JSON in UTF-8",
               watch.place(), ": correct it, or save the code again");
    } catch (const json::out_of_range&) {
        refuse("a number is far too large", watch.place(), ": correct it");
    }
}

std::string excerpt(const json& value) {
    constexpr std::size_t longest = 40;
    const std::string text = value.dump(-1, ' ', true, json::error_handler_t::replace);
    return text.size() <= longest ? text : text.substr(0, longest) + "...";
}

} // namespace gr::nupga
