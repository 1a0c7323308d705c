#include "plotd/clients/readers/kit/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <unicode/ucnv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>

#include "plotd/protocol/base/error.hpp"

namespace plotd {

std::string_view marked_encoding(std::string_view bytes) {
    const std::string_view head = bytes.substr(0, 4);
    UErrorCode status = U_ZERO_ERROR;
    if (const char* const name = ucnv_detectUnicodeSignature(
            head.data(), static_cast<std::int32_t>(head.size()), nullptr, &status)) {
        return name;
    }
    // Our formats begin with two ASCII characters, and in UTF-16 half of each is zero.
    if (head.size() < 4 || std::ranges::count(head, 0) != 2 || (head[0] == 0) != (head[2] == 0)) {
        return {};
    }
    return head[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

std::string decode_text(std::string bytes, const std::string& name) {
    const std::string encoding(marked_encoding(bytes));
    if (encoding.empty()) {
        return bytes;
    }
    const std::string text = convert_to_utf8(std::move(bytes), encoding, name);
    return text.starts_with("\ufeff") ? text.substr(3) : text;
}

std::string convert_to_utf8(std::string bytes, const std::string& encoding,
                            const std::string& name) {
    // iconv reads an empty name as the locale's encoding, and any text after a slash as options.
    const bool is_name = !encoding.empty() && encoding.find('/') == std::string::npos;
    iconv_t opened = is_name ? iconv_open("UTF-8", encoding.c_str()) : nullptr;
    if (!is_name || reinterpret_cast<std::intptr_t>(opened) == -1) {
        throw Error(fmt::format("{}:1: the encoding {} is not known. Save the file as UTF-8", name,
                                quote(encoding)));
    }
    const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

    std::string text;
    std::array<char, 16384> block{};
    char* input = bytes.data();
    std::size_t input_left = bytes.size();
    while (input_left > 0) {
        char* output = block.data();
        std::size_t space = block.size();
        const std::size_t result = iconv(converter.get(), &input, &input_left, &output, &space);
        const int fault = result == static_cast<std::size_t>(-1) ? errno : 0;
        text.append(block.data(), output);
        if (fault != 0 && fault != E2BIG) {
            throw Error(fmt::format("{}:{}: {} {}", name, std::ranges::count(text, '\n') + 1,
                                    fault == EINVAL ? "the file ends within a character of"
                                                    : "there are bytes that are not valid in",
                                    encoding));
        }
    }
    return text;
}

}  // namespace plotd
