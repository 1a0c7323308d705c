#include "plotd/clients/readers/svg/transform.hpp"

#include <array>

#include "plotd/protocol/base/strings.hpp"
#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd::svg {
namespace {

std::optional<double> scan_argument(Scanner& in, std::string_view function, std::size_t index,
                                    const LengthBasis& basis) {
    if (function.starts_with("translate")) {
        return scan_length(in, index == 1 || function == "translatey" ? Axis::y : Axis::x, basis);
    }
    if (function.starts_with("skew") || (function.starts_with("rotate") && index == 0)) {
        return scan_angle(in);
    }
    return scan_number(in);
}

Affine skew(double x_degrees, double y_degrees) {
    const Direction x = direction_at(x_degrees);
    const Direction y = direction_at(y_degrees);
    return {1, y.sin / y.cos, x.sin / x.cos, 1, 0, 0};
}

// The arguments that were not given are 0.
std::optional<Affine> evaluate(std::string_view function, const std::array<double, 6>& v,
                               std::size_t count) {
    const auto is = [&](std::string_view name, std::size_t least, std::size_t most) {
        return function == name && (count == least || count == most);
    };
    if (is("matrix", 6, 6)) {
        return Affine{v[0], v[1], v[2], v[3], v[4], v[5]};
    }
    if (is("translate", 1, 2) || is("translatex", 1, 1) || is("translate3d", 3, 3)) {
        return Affine::translation({v[0], v[1]});
    }
    if (is("translatez", 1, 1)) {
        return Affine{};
    }
    if (is("translatey", 1, 1)) {
        return Affine::translation({0, v[0]});
    }
    if (is("scale", 1, 2) || is("scale3d", 3, 3)) {
        return Affine::scaling(v[0], v[count == 1 ? 0 : 1]);
    }
    if (is("scalex", 1, 1)) {
        return Affine::scaling(v[0], 1);
    }
    if (is("scaley", 1, 1)) {
        return Affine::scaling(1, v[0]);
    }
    if (is("rotate", 1, 3) || is("rotatez", 1, 1)) {
        return about({v[1], v[2]}, Affine::rotation(v[0]));
    }
    if (is("skew", 1, 2) || is("skewx", 1, 1)) {
        return skew(v[0], v[1]);
    }
    if (is("skewy", 1, 1)) {
        return skew(0, v[0]);
    }
    return std::nullopt;
}

std::optional<Affine> scan_function(Scanner& in, const LengthBasis& basis) {
    const std::string function = lowercase(in.word());
    in.skip_spaces();
    if (!in.take('(')) {
        return std::nullopt;
    }
    in.skip_spaces();
    std::array<double, 6> arguments{};
    std::size_t count = 0;
    for (; !in.take(')'); in.skip_separator()) {
        const std::optional<double> argument = scan_argument(in, function, count, basis);
        if (!argument || count == arguments.size()) {
            return std::nullopt;
        }
        arguments[count++] = *argument;
    }
    return evaluate(function, arguments, count);
}

std::optional<double> origin_along(Axis axis, std::string_view word, const LengthBasis& basis) {
    if (word.empty() || is_keyword(word, "center")) {
        return basis.whole(axis) / 2;
    }
    if (is_keyword(word, axis == Axis::x ? "left" : "top")) {
        return 0;
    }
    if (is_keyword(word, axis == Axis::x ? "right" : "bottom")) {
        return basis.whole(axis);
    }
    return parse_length(word, axis, basis);
}

}  // namespace

std::optional<Affine> parse_transform(std::string_view text, const LengthBasis& basis) {
    Affine product;
    if (is_keyword(trim(text), "none")) {
        return product;
    }
    for (Scanner in(text); !in.finish(); in.skip_separator()) {
        const std::optional<Affine> next = scan_function(in, basis);
        if (!next) {
            return std::nullopt;
        }
        product = product * *next;
    }
    return product;
}

// Each has the arguments of the function of its name, with spaces between them.
std::optional<Affine> parse_transform_property(std::string_view name, std::string_view value,
                                               const LengthBasis& basis) {
    std::string function(name);
    std::vector<std::string_view> arguments;
    while (!trim(value).empty()) {
        arguments.push_back(take_word(value));
    }
    if (arguments.empty() || is_keyword(arguments.front(), "none")) {
        return Affine{};
    }
    if (name == "rotate" && arguments.size() == 2) {
        function += arguments.front();  // its axis
        arguments.erase(arguments.begin());
    }
    function += arguments.size() > 2 ? "3d(" : "(";
    return parse_transform(function + join(arguments) + ")", basis);
}

std::optional<Position> parse_transform_origin(std::string_view text, const LengthBasis& basis) {
    std::array<std::string_view, 2> words{take_word(text), take_word(text)};
    if (is_keyword(words[0], "top") || is_keyword(words[0], "bottom") ||
        is_keyword(words[1], "left") || is_keyword(words[1], "right")) {
        std::swap(words[0], words[1]);
    }
    const std::optional<double> x = origin_along(Axis::x, words[0], basis);
    const std::optional<double> y = origin_along(Axis::y, words[1], basis);
    return x && y ? std::optional(Position{*x, *y}) : std::nullopt;
}

}  // namespace plotd::svg
