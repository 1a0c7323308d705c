#include "plotd/protocol/device_uri.hpp"

#include <fmt/format.h>

#include <charconv>

#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

// A '%' without two hexadecimal digits stands for itself.
std::string unescape(std::string_view text) {
    std::string out;
    for (std::size_t i = 0; i < text.size(); ++i) {
        auto byte = static_cast<unsigned char>(text[i]);
        if (byte == '%' && i + 2 < text.size()) {
            unsigned char code = 0;
            const char* const digits = &text[i + 1];
            if (std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2) {
                byte = code;
                i += 2;
            }
        }
        out += static_cast<char>(byte);
    }
    return out;
}

std::string escape(std::string_view text) {
    std::string out;
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        const bool special = byte < ' ' || c == '%' || c == '?' || c == '&';
        out += special ? fmt::format("%{:02X}", byte) : std::string(1, c);
    }
    return out;
}

}  // namespace

DeviceUri DeviceUri::parse(std::string_view text) {
    const std::size_t query = text.find('?');
    const std::string_view address = text.substr(0, query);
    const std::size_t colon = address.find(':');
    if (colon == std::string_view::npos) {
        throw Error(fmt::format("{} is not of the form DRIVER:TARGET?KEY=VALUE&...", quote(text)));
    }
    DeviceUri uri{lowercase(address.substr(0, colon)), unescape(address.substr(colon + 1)), {}};
    if (query != std::string_view::npos) {
        for (const std::string_view setting : split(text.substr(query + 1), '&')) {
            if (!setting.empty()) {
                add_option(uri.options, unescape(setting));
            }
        }
    }
    return uri;
}

std::string to_string(const DeviceUri& uri) {
    std::string text = uri.driver + ':' + escape(uri.target);
    char separator = '?';
    for (const auto& [key, value] : uri.options) {
        text += std::exchange(separator, '&') + escape(key) + '=' + escape(value);
    }
    return text;
}

}  // namespace plotd
