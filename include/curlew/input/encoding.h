#pragma once

#include <string>
#include <string_view>

namespace curlew::input {

/// The plain_text() of a file's bytes. Throws InputError, which ends with `cure`, if the bytes are
/// not text.
std::string decode(std::string_view bytes, const std::string &file, std::string_view cure);

/// UTF-8 with "\n" as the line end, and with the signs that word processors substitute undone.
std::string plain_text(std::string_view utf8);

/// Converts from the encoding that a byte-order mark names, or else from UTF-8 or Windows-1252.
std::string as_utf8(std::string_view bytes);

} // namespace curlew::input
