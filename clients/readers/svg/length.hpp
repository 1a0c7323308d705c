// Lengths and angles with their units.
#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "plotd/clients/readers/svg/affine.hpp"
#include "plotd/clients/readers/svg/css.hpp"
#include "plotd/clients/readers/svg/document.hpp"
#include "plotd/clients/readers/svg/scanner.hpp"
#include "plotd/clients/readers/svg/variables.hpp"

namespace plotd::svg {

inline constexpr double css_dpi = 96;
inline constexpr double mm_per_pixel = 25.4 / css_dpi;
inline constexpr double default_font_size = 16;

// In user units.
struct Dimensions {
    double width = 0;
    double height = 0;
};

// What a percentage is a part of.
enum class Axis { x, y, diagonal, font };

// What relative units and var() refer to.
struct LengthBasis {
    Dimensions viewport;
    Dimensions root_viewport;
    double font_size = default_font_size;
    double root_font_size = default_font_size;
    double inch = css_dpi;
    const Variables* variables = nullptr;

    double whole(Axis axis) const;
};

// These give user units, and read calc(). Only parse_length reads var().
std::optional<double> scan_length(Scanner& in, Axis axis, const LengthBasis& basis);
std::optional<double> parse_length(std::string_view text, Axis axis, const LengthBasis& basis);

// In degrees.
std::optional<double> scan_angle(Scanner& in);

// A number, or a percentage of `whole`.
std::optional<double> scan_number(Scanner& in, double whole = 1);

// Reads one number with its unit, and gives it in the unit of the result.
using ScanOperand = std::function<std::optional<double>(Scanner&)>;

// calc() and its like, whose result is always finite. Units are not checked against each other: in
// SVG a bare number is a length too.
std::optional<double> scan_math(Scanner& in, const ScanOperand& operand);

// Reads an element's lengths, and warns of those that cannot be read.
struct LengthAttributes {
    const Element& element;
    const LengthBasis& basis;
    Warnings& warnings;
    std::span<const Declaration> css{};  // weakest first; these outrank the attributes

    // Nothing for one that is absent, "auto" or wrong.
    std::optional<double> find(const char* name, Axis axis) const;
    double get(const char* name, Axis axis) const { return find(name, axis).value_or(0); }
    Position point(const char* x, const char* y) const {
        return {get(x, Axis::x), get(y, Axis::y)};
    }

    // As find(), for one that cannot be negative.
    std::optional<double> find_size(const char* name, Axis axis) const;
};

}  // namespace plotd::svg
