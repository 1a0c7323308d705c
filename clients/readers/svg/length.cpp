#include "plotd/clients/readers/svg/length.hpp"

#include <array>
#include <numbers>

#include "plotd/protocol/base/strings.hpp"

namespace plotd::svg {
namespace {

using Unit = std::pair<std::string_view, double>;

template <std::size_t count>
std::optional<double> scaled(double number, std::string_view unit,
                             const std::array<Unit, count>& units) {
    for (const auto& [name, size] : units) {
        if (is_keyword(unit, name) && std::isfinite(number * size)) {
            return number * size;
        }
    }
    return std::nullopt;
}

// A number or a function of numbers, for which `scan_plain` reads the numbers.
template <class ScanPlain>
std::optional<double> scan_quantity(Scanner& in, ScanPlain scan_plain) {
    return is_letter(in.peek()) ? scan_math(in, scan_plain) : scan_plain(in);
}

std::optional<double> scan_plain_length(Scanner& in, Axis axis, const LengthBasis& basis) {
    const std::optional<double> number = in.number();
    const std::string_view unit = in.unit();
    if (!number || unit.empty()) {
        return number;
    }
    const Dimensions root = basis.root_viewport;
    // No font is loaded, so its measures are the usual stand-ins.
    const std::array<Unit, 22> units{{
        {"px", 1},
        {"mm", basis.inch / 25.4},
        {"cm", basis.inch / 2.54},
        {"q", basis.inch / 101.6},
        {"in", basis.inch},
        {"pt", basis.inch / 72},
        {"pc", basis.inch / 6},
        {"%", basis.whole(axis) / 100},
        {"em", basis.font_size},
        {"ex", basis.font_size / 2},
        {"ch", basis.font_size / 2},
        {"ic", basis.font_size},
        {"cap", basis.font_size * 0.7},
        {"lh", basis.font_size * 1.2},
        {"rem", basis.root_font_size},
        {"rlh", basis.root_font_size * 1.2},
        {"vw", root.width / 100},
        {"vi", root.width / 100},
        {"vh", root.height / 100},
        {"vb", root.height / 100},
        {"vmin", std::min(root.width, root.height) / 100},
        {"vmax", std::max(root.width, root.height) / 100},
    }};
    return scaled(*number, unit, units);
}

std::optional<double> scan_plain_angle(Scanner& in) {
    constexpr std::array<Unit, 5> units{{
        {"", 1},
        {"deg", 1},
        {"grad", 0.9},
        {"rad", 180 / std::numbers::pi},
        {"turn", 360},
    }};
    const std::optional<double> number = in.number();
    return number ? scaled(*number, in.unit(), units) : std::nullopt;
}

}  // namespace

double LengthBasis::whole(Axis axis) const {
    switch (axis) {
    case Axis::x:
        return viewport.width;
    case Axis::y:
        return viewport.height;
    case Axis::diagonal:
        return std::hypot(viewport.width, viewport.height) / std::numbers::sqrt2;
    case Axis::font:
        break;
    }
    return font_size;
}

std::optional<double> scan_length(Scanner& in, Axis axis, const LengthBasis& basis) {
    return scan_quantity(in, [&](Scanner& at) { return scan_plain_length(at, axis, basis); });
}

std::optional<double> parse_length(std::string_view text, Axis axis, const LengthBasis& basis) {
    const auto parse = [&](Scanner in) {
        in.skip_spaces();
        const std::optional<double> length = scan_length(in, axis, basis);
        return in.finish() ? length : std::nullopt;
    };
    const std::optional<double> length = parse(Scanner(text));
    return length || !has_variable(text)
               ? length
               : parse(Scanner(Variables::substitute(text, basis.variables).value_or("")));
}

std::optional<double> scan_angle(Scanner& in) {
    return scan_quantity(in, scan_plain_angle);
}

std::optional<double> scan_number(Scanner& in, double whole) {
    return scan_quantity(in, [&](Scanner& at) {
        const std::optional<double> number = at.number();
        return number && at.take('%') ? *number / 100 * whole : number;
    });
}

std::optional<double> LengthAttributes::find(const char* name, Axis axis) const {
    const auto read = [&](std::string_view text, const char* where) {
        const std::optional<double> length = parse_length(text, axis, basis);
        if (!length && !is_keyword(trim(text), "auto")) {
            warnings.add(unreadable_value, where);
        }
        return length;
    };
    std::optional<double> styled;
    for (const Declaration& declaration : css) {
        if (is_keyword(declaration.name, name)) {
            const std::optional<double> length = read(declaration.value, element.where());
            styled = length ? length : styled;
        }
    }
    const pugi::xml_attribute attribute = element.node.attribute(name);
    return styled || !attribute ? styled : read(attribute.value(), attribute.name());
}

std::optional<double> LengthAttributes::find_size(const char* name, Axis axis) const {
    const std::optional<double> length = find(name, axis);
    if (length && *length < 0) {
        warnings.add("negative sizes are ignored", element.where());
        return std::nullopt;
    }
    return length;
}

}  // namespace plotd::svg
