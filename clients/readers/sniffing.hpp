// Tells a file's format from its first bytes.
#pragma once

#include <string_view>

namespace plotd {

// What may stand before a text file's first word.
inline constexpr std::string_view blanks_and_marks("\0\t\n\r \xef\xbb\xbf\xfe\xff", 10);

// The usual ending of its format. Empty if it could be the text protocol, or is not known.
std::string_view ending_by_first_bytes(std::string_view head);

// For a whole file, which may start with a title or comments of any kind.
std::string_view ending_by_content(std::string_view bytes);

}  // namespace plotd
