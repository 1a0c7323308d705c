// Goes through the lines of a text file, whatever ends them.
#pragma once

#include <fmt/format.h>

#include <string_view>

#include "plotd/protocol/base/error.hpp"

namespace plotd {

// Calls read(line, number) for each line, and returns the number of the last line. If `read` throws
// an Error, "NAME:LINE: " is put in front of its message.
template <class Read>
std::size_t for_each_line(std::string_view text, const std::string& name, Read read) {
    std::size_t number = 0;
    try {
        while (!text.empty()) {
            const auto length = static_cast<std::size_t>(
                std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; }) -
                text.begin());
            read(text.substr(0, length), ++number);
            text.remove_prefix(length);
            text.remove_prefix(text.starts_with("\r\n") ? 2
                                                        : std::min<std::size_t>(text.size(), 1));
        }
    } catch (const Error& error) {
        throw Error(fmt::format("{}:{}: {}", name, number, error.what()));
    }
    return number;
}

}  // namespace plotd
