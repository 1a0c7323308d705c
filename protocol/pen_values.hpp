// Options that give a value for each pen, such as "2:0.8,0.5".
#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "plotd/protocol/base/strings.hpp"

namespace plotd {

// Pen 0 stands for all that are not named.
template <class Value>
using PerPen = std::map<std::uint32_t, Value>;
using PenValues = PerPen<double>;

template <class Value>
std::optional<Value> value_for(const PerPen<Value>& values, std::uint32_t pen) {
    const auto found = values.find(values.contains(pen) ? pen : 0);
    return found != values.end() ? std::optional(found->second) : std::nullopt;
}

// All of these throw Error for a bad value.
std::uint32_t parse_pen_number(std::string_view word);

template <auto parse>
auto parse_per_pen(std::string_view text) {
    PerPen<decltype(parse(text))> values;
    for (const std::string_view item : split(text, ',')) {
        const std::size_t colon = item.find(':');
        const std::uint32_t pen = colon == item.npos ? 0 : parse_pen_number(item.substr(0, colon));
        values[pen] = parse(trim(item.substr(colon + 1)));
    }
    return values;
}

PenValues parse_pen_widths(std::string_view text);

// Text that parse_pen_widths() reads back as the same values.
std::string to_string(const PenValues& values);

}  // namespace plotd
