#include "plotd/clients/pdf_page/content.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "plotd/protocol/base/strings.hpp"

namespace plotd::pdf {
namespace {

enum class Class : char { regular, blank, delimiter };

constexpr std::array<Class, 256> classes = [] {
    std::array<Class, 256> all{};
    for (const char c : std::string_view(" \t\r\n\f\0", 6)) {
        all[static_cast<unsigned char>(c)] = Class::blank;
    }
    for (const char c : std::string_view("()<>[]{}/%")) {
        all[static_cast<unsigned char>(c)] = Class::delimiter;
    }
    return all;
}();

Class class_of(char c) {
    return classes[static_cast<unsigned char>(c)];
}

bool is_operator(std::string_view token) {
    const char first = token.front();
    return class_of(first) == Class::regular && (first < '+' || first > '9') && token != "true" &&
           token != "false" && token != "null";
}

double number_in(std::string_view token) {
    token = without_prefix(token, "+");
    double value = 0;
    fast_float::from_chars(token.data(), token.data() + token.size(), value);
    return std::isfinite(value) ? value : 0;
}

std::size_t string_length(std::string_view text) {
    int depth = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == '\\') {
            ++i;
        } else if (text[i] == '(') {
            ++depth;
        } else if (text[i] == ')' && --depth == 0) {
            return i + 1;
        }
    }
    return text.size();
}

std::size_t token_length(std::string_view text) {
    const char first = text.front();
    if (first == '(') {
        return string_length(text);
    }
    if (first == '<') {
        return text.starts_with("<<") ? 2 : std::min(text.find('>'), text.size() - 1) + 1;
    }
    std::size_t length = 1;
    if (first == '/' || class_of(first) == Class::regular) {
        while (length < text.size() && class_of(text[length]) == Class::regular) {
            ++length;
        }
    }
    return length;
}

// The length of an inline image's data, from its keys. 0 if the data is compressed.
std::size_t least_image_length(std::span<const std::string_view> keys) {
    const auto value = [&](std::string_view brief, std::string_view full) {
        const auto key = std::ranges::find_if(
            keys, [&](std::string_view token) { return token == brief || token == full; });
        return keys.end() - key > 1 ? key[1] : "";
    };
    const std::string_view space = value("/CS", "/ColorSpace");
    const double channels = space.ends_with("CMYK") ? 4 : (space.ends_with("RGB") ? 3 : 1);
    const double bits = channels * std::max(number_in(value("/BPC", "/BitsPerComponent")), 1.0);
    const double bytes =
        std::ceil(number_in(value("/W", "/Width")) * bits / 8) * number_in(value("/H", "/Height"));
    return value("/F", "/Filter").empty() && bytes > 0 && bytes < 1e9
               ? static_cast<std::size_t>(bytes)
               : 0;
}

// Finds the EI that ends an inline image. The data may hold those letters too, so only an EI that
// is followed by text counts.
std::size_t end_of_image(std::string_view data, std::size_t least) {
    const auto is_text = [](char c) { return c >= ' ' || (c >= '\t' && c <= '\r'); };
    for (std::size_t at = data.find("EI", least); at != data.npos; at = data.find("EI", at + 1)) {
        const std::string_view after = data.substr(at + 2, 12);
        if (after.empty() || (class_of(after[0]) == Class::blank &&
                              std::ranges::all_of(after.substr(0, after.find("BI")), is_text))) {
            return at;
        }
    }
    return data.size();
}

}  // namespace

double Operation::number(std::size_t from_end) const {
    return number_in(operand(from_end));
}

Affine Operation::matrix(std::size_t from_end) const {
    return {number(from_end + 5), number(from_end + 4), number(from_end + 3),
            number(from_end + 2), number(from_end + 1), number(from_end)};
}

const Operation* ContentReader::next() {
    constexpr std::size_t most_operands = 256;  // no operator needs more, so memory stays small
    std::vector<std::string_view>& operands = operation_.operands;
    operands.clear();
    const char* start = nullptr;
    for (std::string_view token = next_token(); !token.empty(); token = next_token()) {
        start = start == nullptr ? token.data() : start;
        if (is_operator(token)) {
            operation_.name = token;
            if (token == "BI") {
                read_inline_image();
            }
            operation_.text = {start, rest_.data()};
            return &operation_;
        }
        if (operands.size() == most_operands) {
            operands.erase(operands.begin(), operands.begin() + most_operands / 2);
        }
        operands.push_back(token);
    }
    return nullptr;
}

std::string_view ContentReader::next_token() {
    while (!rest_.empty() && (class_of(rest_[0]) == Class::blank || rest_[0] == '%')) {
        rest_.remove_prefix(rest_[0] == '%' ? std::min(rest_.find_first_of("\r\n"), rest_.size())
                                            : 1);
    }
    const std::string_view token = rest_.substr(0, rest_.empty() ? 0 : token_length(rest_));
    rest_.remove_prefix(token.size());
    return token;
}

void ContentReader::read_inline_image() {
    const char* const start = rest_.data();
    std::vector<std::string_view> keys;
    std::string_view token = next_token();
    for (; !token.empty() && token != "ID" && keys.size() < 4096; token = next_token()) {
        keys.push_back(token);
    }
    operation_.image_keys = {start, token.data()};
    rest_.remove_prefix(std::min<std::size_t>(1, rest_.size()));
    const std::size_t least = least_image_length(keys);
    const std::string_view data = rest_.substr(0, end_of_image(rest_, least));
    const bool is_exact = least != 0 && least <= data.size() && trim(data.substr(least)).empty();
    operation_.image_data = is_exact ? data.substr(0, least) : data;
    rest_.remove_prefix(std::min(data.size() + 2, rest_.size()));
}

void ContentEditor::replace(std::string_view part, std::string_view text) {
    const auto kept = static_cast<std::size_t>(part.data() - rest_.data());
    copy_.append(rest_.substr(0, kept)).append(" ").append(text).append(" ");
    rest_.remove_prefix(kept + part.size());
}

std::optional<std::string> ContentEditor::result() && {
    return copy_.empty() ? std::nullopt : std::optional(std::move(copy_.append(rest_)));
}

std::string to_operands(Position point) {
    return fmt::format("{:.9f} {:.9f}", point.x, point.y);
}

std::string to_operands(const Affine& matrix) {
    return fmt::format("{:.12f} {:.12f} {:.12f} {:.12f} {}", matrix.a, matrix.b, matrix.c, matrix.d,
                       to_operands(Position{matrix.e, matrix.f}));
}

}  // namespace plotd::pdf
