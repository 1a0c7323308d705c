// calc() and the other functions of CSS that work out a number.

#include <array>
#include <numbers>
#include <vector>

#include "plotd/clients/readers/svg/length.hpp"

namespace plotd::svg {
namespace {

using Arguments = const std::vector<double>&;

struct MathFunction {
    std::string_view name;
    std::size_t count;  // of its arguments; 0 for any
    double (*evaluate)(Arguments);
    bool takes_angle = false;
};

constexpr std::array<MathFunction, 15> math_functions{{
    {"", 1, [](Arguments v) { return v[0]; }},
    {"calc", 1, [](Arguments v) { return v[0]; }},
    {"min", 0, [](Arguments v) { return std::ranges::min(v); }},
    {"max", 0, [](Arguments v) { return std::ranges::max(v); }},
    {"clamp", 3, [](Arguments v) { return std::max(v[0], std::min(v[1], v[2])); }},
    {"abs", 1, [](Arguments v) { return std::abs(v[0]); }},
    {"sqrt", 1, [](Arguments v) { return std::sqrt(v[0]); }},
    {"pow", 2, [](Arguments v) { return std::pow(v[0], v[1]); }},
    {"hypot", 2, [](Arguments v) { return std::hypot(v[0], v[1]); }},
    {"round", 2, [](Arguments v) { return std::floor(v[0] / v[1] + 0.5) * v[1]; }},
    {"mod", 2, [](Arguments v) { return v[0] - std::floor(v[0] / v[1]) * v[1]; }},
    {"rem", 2, [](Arguments v) { return std::fmod(v[0], v[1]); }},
    {"sin", 1, [](Arguments v) { return std::sin(v[0]); }, true},
    {"cos", 1, [](Arguments v) { return std::cos(v[0]); }, true},
    {"tan", 1, [](Arguments v) { return std::tan(v[0]); }, true},
}};

// A bare number is in radians here.
std::optional<double> scan_radians(Scanner& in) {
    Scanner ahead = in;
    if (ahead.number() && ahead.unit().empty()) {
        return in.number();
    }
    const std::optional<double> degrees = scan_angle(in);
    return degrees ? std::optional(*degrees * std::numbers::pi / 180) : std::nullopt;
}

struct MathReader {
    Scanner& in;
    const ScanOperand& operand;
    int depth;

    std::optional<double> call(std::string_view name) const {
        constexpr int deepest = 100;  // browsers go no deeper
        const auto* const function = std::ranges::find_if(
            math_functions, [&](const MathFunction& each) { return is_keyword(name, each.name); });
        if (function == math_functions.end() || !in.take('(') || depth > deepest) {
            return std::nullopt;
        }
        const ScanOperand radians = scan_radians;
        const MathReader inner{in, function->takes_angle ? radians : operand, depth + 1};
        std::vector<double> arguments;
        do {
            const std::optional<double> argument = inner.sum();
            if (!argument) {
                return std::nullopt;
            }
            arguments.push_back(*argument);
        } while (in.take(','));
        if (!in.take(')') || (function->count != 0 && function->count != arguments.size())) {
            return std::nullopt;
        }
        return function->evaluate(arguments);
    }

    std::optional<double> sum() const {
        std::optional<double> total = product();
        while (total && (in.peek() == '+' || in.peek() == '-')) {
            const double sign = in.take() == '+' ? 1 : -1;
            const std::optional<double> term = in.skip_spaces() ? product() : std::nullopt;
            total = term ? std::optional(*total + sign * *term) : std::nullopt;
        }
        return total;
    }

    std::optional<double> product() const {
        std::optional<double> total = factor();
        while (total && (in.peek() == '*' || in.peek() == '/')) {
            const bool divides = in.take() == '/';
            const std::optional<double> next = factor();
            total = next ? std::optional(divides ? *total / *next : *total * *next) : std::nullopt;
        }
        return total;
    }

    // With the spaces on both sides.
    std::optional<double> factor() const {
        in.skip_spaces();
        const std::string_view name = in.take_while(is_letter);
        std::optional<double> value;
        if (is_keyword(name, "pi") || is_keyword(name, "e")) {
            value = name.size() == 2 ? std::numbers::pi : std::numbers::e;
        } else {
            value = name.empty() && in.peek() != '(' ? operand(in) : call(name);
        }
        in.skip_spaces();
        return value;
    }
};

}  // namespace

std::optional<double> scan_math(Scanner& in, const ScanOperand& operand) {
    const std::string_view name = in.take_while(is_letter);
    const std::optional<double> value = MathReader{in, operand, 0}.call(name);
    return value && std::isfinite(*value) ? value : std::nullopt;
}

}  // namespace plotd::svg
