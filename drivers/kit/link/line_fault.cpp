// Tells from the bytes that a machine sent whether the serial line is set up wrongly.
#include "plotd/drivers/kit/link/protocol_io.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace plotd {
namespace {

// Besides letters, machines send white space, STX before a reply, and Xon and Xoff.
bool is_machine_text(char byte) {
    constexpr std::string_view controls = "\t\n\r\x02\x11\x13";
    return (byte >= ' ' && byte <= '~') || controls.find(byte) != std::string_view::npos;
}

bool has_even_parity(char byte) {
    return std::popcount(static_cast<unsigned char>(byte)) % 2 == 0;
}

// Read as 8 data bits, a 7-bit character has its parity bit on top.
bool is_text_below_top_bit(std::string_view heard) {
    std::string text(heard);
    for (char& byte : text) {
        byte = static_cast<char>(byte & 0x7F);
    }
    return std::ranges::all_of(text, is_machine_text) &&
           text.find_first_of("\r\n") != std::string::npos;
}

}  // namespace

std::optional<std::string> diagnose_line(std::string_view heard) {
    const auto readable = static_cast<std::size_t>(std::ranges::count_if(heard, is_machine_text));
    if (readable == heard.size()) {
        return std::nullopt;
    }
    const bool is_even = std::ranges::all_of(heard, has_even_parity);
    if (is_text_below_top_bit(heard) && (is_even || std::ranges::none_of(heard, has_even_parity))) {
        return fmt::format(
            "That looks like 7 data bits with {0} parity. Give the device "
            "data-bits=7&parity={0}, or switch the machine's parity off.",
            is_even ? "even" : "odd");
    }
    // A board may send a stray byte or two as it boots.
    if (readable * 4 > heard.size() * 3) {
        return std::nullopt;
    }
    return "That looks like a wrong baud rate. Match the device's `baud` to the machine's, and "
           "then its `data-bits` and `parity`.";
}

}  // namespace plotd
