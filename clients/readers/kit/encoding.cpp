#include "plotd/clients/readers/kit/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>

#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

using namespace std::string_view_literals;

struct Mark {
    std::string_view bytes;
    std::string_view encoding;
};

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

// UTF-32LE is tried before UTF-16LE, because its byte-order mark starts with that of UTF-16LE.
constexpr std::array<Mark, 5> marks{{
    {utf8_mark, "UTF-8"},
    {"\xff\xfe\0\0"sv, "UTF-32LE"},
    {"\0\0\xfe\xff"sv, "UTF-32BE"},
    {"\xff\xfe", "UTF-16LE"},
    {"\xfe\xff", "UTF-16BE"},
}};

}  // namespace

std::string_view marked_encoding(std::string_view bytes) {
    for (const Mark& mark : marks) {
        if (bytes.starts_with(mark.bytes)) {
            return mark.encoding;
        }
    }
    // Our formats begin with two ASCII characters, and in UTF-16 half of each is zero.
    if (bytes.size() < 4) {
        return {};
    }
    const auto is_zero = [&](std::size_t index) { return bytes[index] == '\0'; };
    if (is_zero(0) == is_zero(1) || is_zero(0) != is_zero(2) || is_zero(1) != is_zero(3)) {
        return {};
    }
    return is_zero(0) ? "UTF-16BE" : "UTF-16LE";
}

std::string decode_text(std::string bytes, const std::string& name) {
    const std::string encoding(marked_encoding(bytes));
    if (encoding.empty()) {
        return bytes;
    }
    std::string text = convert_to_utf8(std::move(bytes), encoding, name);
    if (text.starts_with(utf8_mark)) {
        text.erase(0, utf8_mark.size());
    }
    return text;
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
