#include "plotd/protocol/base/units.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <array>
#include <charconv>

#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/base/strings.hpp"

namespace plotd {
namespace {

struct Unit {
    std::string_view name;
    double millimetres;
};

// "m" comes last, because "mm" and "cm" end in it too.
constexpr std::array<Unit, 6> units{{
    {"mm", 1},
    {"cm", 10},
    {"in", 25.4},
    {"pt", 25.4 / 72},
    {"px", 25.4 / 96},
    {"m", 1000},
}};

std::optional<double> read_number(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, fault] = fast_float::from_chars(text.data(), end, value);
    if (stop != end || fault == std::errc::invalid_argument) {
        return std::nullopt;
    }
    return value;
}

// Removes the unit from the end of lower-case `text`, and returns the size of that unit.
double remove_unit(std::string_view& text, double otherwise) {
    for (const Unit& unit : units) {
        if (remove_suffix(text, unit.name)) {
            return unit.millimetres;
        }
    }
    return otherwise;
}

std::optional<double> read_length(std::string_view text, double default_unit = 1) {
    const double unit = remove_unit(text, default_unit);
    const std::optional<double> number = read_number(trim(text));
    if (!number || !std::isfinite(*number * unit)) {
        return std::nullopt;
    }
    return *number * unit;
}

}  // namespace

double parse_number(std::string_view text) {
    const std::optional<double> number = read_number(text);
    if (!number) {
        throw Error(fmt::format("{} is not a number", quote(text)));
    }
    if (!std::isfinite(*number)) {
        throw Error(fmt::format("{} is not a finite number", quote(text)));
    }
    return *number;
}

std::uint64_t parse_whole_number(std::string_view text) {
    std::uint64_t value = 0;
    const char* const end = text.data() + text.size();
    if (const auto [stop, fault] = std::from_chars(text.data(), end, value);
        stop != end || fault != std::errc()) {
        throw Error(fmt::format("{} is not a whole number", quote(text)));
    }
    return value;
}

double parse_length(std::string_view text) {
    if (const std::optional<double> length = read_length(lowercase(text))) {
        return *length;
    }
    throw Error(fmt::format("{} is not a length such as 12, 1.2cm or 0.5in", quote(text)));
}

double parse_speed(std::string_view text) {
    const std::string lower = lowercase(text);
    std::string_view length = lower;
    const double seconds = remove_suffix(length, "/min") ? 60 : 1;
    remove_suffix(length, "/s");
    const std::optional<double> millimetres = read_length(length);
    if (!millimetres || *millimetres / seconds < min_speed) {
        throw Error(
            fmt::format("{} is not a speed of at least {} mm/s, such as 100, 10cm/s or 3000mm/min",
                        quote(text), min_speed));
    }
    return *millimetres / seconds;
}

// A unit after the second length applies to the first length too, as in "11x8.5in".
std::optional<std::array<double, 2>> read_dimensions(std::string_view text) {
    const double unit = remove_unit(text, 1);
    const std::size_t by = text.rfind('x');
    if (by == std::string_view::npos) {
        return std::nullopt;
    }
    const std::optional<double> width = read_length(text.substr(0, by), unit);
    const std::optional<double> height = read_length(text.substr(by + 1), unit);
    return width && height ? std::optional(std::array{*width, *height}) : std::nullopt;
}

}  // namespace plotd
