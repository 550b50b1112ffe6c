#pragma once

#include <nlohmann/json.hpp>

#include <string>

namespace gr::nupga {

using field_check = void (*)(const std::string& name, const nlohmann::json& value);

/// Parses one JSON object from UTF-8 or UTF-16 in bounded time and memory. Each plain top-level
/// value goes to check as soon as it is read. Throws std::invalid_argument.
nlohmann::json parse_object(const std::string& bytes, field_check check);

/// The start of a value, in ASCII, for an error message.
std::string excerpt(const nlohmann::json& value);

} // namespace gr::nupga
