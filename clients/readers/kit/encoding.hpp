// Turns text files into UTF-8, however they were saved. ICU reads the byte-order mark. The C
// library's iconv converts, as ICU lacks Johab, one of the code pages of DXF.
#pragma once

#include <string>
#include <string_view>

namespace plotd {

// The encoding that a byte-order mark or the zero bytes of UTF-16 give away, or nothing.
// ICU knows UTF-16 only by its mark, which some Windows programs leave out.
std::string_view marked_encoding(std::string_view bytes);

// UTF-8 without a byte-order mark. Bytes with no marked encoding pass through unchanged.
// Throws Error, as "NAME:LINE: cause", for bytes that are not what their mark says.
std::string decode_text(std::string bytes, const std::string& name);

// Converts to UTF-8 from an encoding that is given by name, such as "windows-1252".
std::string convert_to_utf8(std::string bytes, const std::string& encoding,
                            const std::string& name);

}  // namespace plotd
