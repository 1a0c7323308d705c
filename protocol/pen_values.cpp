#include "plotd/protocol/pen_values.hpp"

#include <fmt/format.h>

#include "plotd/protocol/base/units.hpp"
#include "plotd/protocol/limits.hpp"
#include "plotd/protocol/options.hpp"

namespace plotd {
namespace {

double parse_pen_width(std::string_view text) {
    return checked_range(parse_length(text), 0.001, max_pen_width);
}

}  // namespace

std::uint32_t parse_pen_number(std::string_view word) {
    const std::uint64_t number = parse_whole_number(trim(word));
    if (number < 1 || number > max_pen_number) {
        throw Error(fmt::format("pens are numbered from 1 to {}, not {}", max_pen_number, number));
    }
    return static_cast<std::uint32_t>(number);
}

PenValues parse_pen_widths(std::string_view text) {
    return parse_per_pen<parse_pen_width>(text);
}

std::string to_string(const PenValues& values) {
    std::vector<std::string> items;
    for (const auto& [pen, value] : values) {
        items.push_back(pen == 0 ? fmt::format("{}", value) : fmt::format("{}:{}", pen, value));
    }
    return join(items, ",");
}

}  // namespace plotd
