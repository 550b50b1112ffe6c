#pragma once

#include <gnuradio/nupga/code.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <variant>

namespace gr::nupga {

constexpr std::size_t max_code_file_bytes = 16U << 20U;

/// How a code was made. Notes do not change the bits on the air.
using code_notes = std::map<std::string, std::variant<std::string, std::int64_t, double>>;

/// What a code file holds. docs/reference/formats.md describes the format.
struct code_file {
    code polar_code;
    code_notes notes;
};

/// Reads a saved code. Throws std::system_error if the file cannot be read, and
/// std::invalid_argument, naming the file and the field, if it holds no valid code.
NUPGA_API code load_code(const std::string& path);

/// Parses the bytes of a code file, in UTF-8 or UTF-16. Throws std::invalid_argument.
NUPGA_API code_file code_from_json(const std::string& bytes);

/// Returns the text of a code file. Throws std::invalid_argument for notes that JSON cannot hold.
NUPGA_API std::string code_to_json(const code& polar_code, const code_notes& notes = {});

} // namespace gr::nupga
