#include "plotd/clients/readers/dxf/hatch_patterns.hpp"

#include <map>
#include <numbers>

#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

using Families = std::vector<LineFamily>;

// `offset` is the first line's distance from the origin.
LineFamily ruled(double degrees, double spacing, double offset = 0) {
    return {degrees, polar(degrees + 90, offset), {0, spacing}};
}

// Bricks of that size, each course shifted by half a brick.
Families running_bond(double length, double height) {
    return {ruled(0, height), {90, {}, {height, length / 2}, {height, -height}}};
}

// In eighths of an inch, which is the spacing of the plainest patterns.
std::map<std::string, Families> standard_patterns() {
    using std::numbers::sqrt2;
    using std::numbers::sqrt3;
    const std::vector<double> dash_dot{2.5, -0.5, 0, -0.5};
    std::map<std::string, Families> patterns{
        // The section lines of ANSI Y14.2: iron, steel, bronze, plastic, fire brick, marble, lead
        // and aluminium.
        {"ansi31", {ruled(45, 1)}},
        {"ansi32", {ruled(45, 3), ruled(45, 3, -1)}},
        {"ansi33", {ruled(45, 2), {45, {sqrt2, 0}, {0, 2}, {1, -0.5}}}},
        {"ansi34", {ruled(45, 6), ruled(45, 6, -1), ruled(45, 6, -2), ruled(45, 6, -3)}},
        {"ansi35", {ruled(45, 2), {45, {sqrt2, 0}, {0, 2}, dash_dot}}},
        {"ansi36", {{45, {}, {1.75, 1}, dash_dot}}},
        {"ansi37", {ruled(45, 1), ruled(135, 1)}},
        {"ansi38", {ruled(45, 1), {135, {}, {2, 1}, {2.5, -1.5}}}},

        {"line", {ruled(0, 1)}},
        {"net", {ruled(0, 1), ruled(90, 1)}},
        {"net3", {ruled(0, 1), ruled(60, 1), ruled(120, 1)}},
        {"grate", {ruled(0, 0.25), ruled(90, 1)}},
        {"steel", {ruled(45, 1), ruled(45, 1, 0.5 / sqrt2)}},
        {"plast", {ruled(0, 2), ruled(0, 2, 0.25), ruled(0, 2, 0.5)}},
        {"plasti", {ruled(0, 2), ruled(0, 2, 0.25), ruled(0, 2, 0.5), ruled(0, 2, 1.25)}},
        {"brass", {ruled(0, 2), {0, {0, 1}, {0, 2}, {1, -0.5}}}},
        {"trans", {ruled(0, 2), {0, {0, 1}, {0, 2}, {1, -1}}}},
        {"insul", {ruled(0, 3), {0, {0, 1}, {0, 3}, {1, -1}}, {0, {0, 2}, {0, 3}, {1, -1}}}},
        {"clay",
         {ruled(0, 1.5),
          ruled(0, 1.5, 0.25),
          ruled(0, 1.5, 0.5),
          {0, {0, 1}, {0, 1.5}, {1.5, -1}}}},
        {"dash", {{0, {}, {1, 1}, {1, -1}}}},
        {"dots", {{0, {}, {0.25, 0.5}, {0, -0.5}}}},
        {"mudst", {{0, {}, {4, 2}, {2, -2, 0, -2, 0, -2}}}},
        {"square", {{0, {}, {0, 1}, {1, -1}}, {90, {}, {0, 1}, {1, -1}}}},
        {"angle", {{0, {}, {0, 2.2}, {1.6, -0.6}}, {90, {}, {0, 2.2}, {1.6, -0.6}}}},
        {"cross", {{0, {}, {2, 2}, {1, -3}}, {90, {0.5, -0.5}, {2, 2}, {1, -3}}}},
        {"zigzag", {{0, {}, {1, 1}, {1, -1}}, {90, {1, 0}, {1, 1}, {1, -1}}}},
        {"honey",
         {{0, {}, {1.5, sqrt3 / 2}, {1, -2}},
          {120, {}, {1.5, sqrt3 / 2}, {1, -2}},
          {60, {}, {1.5, sqrt3 / 2}, {-2, 1}}}},
        {"hex",
         {{0, {}, {0, sqrt3}, {1, -2}},
          {120, {}, {0, sqrt3}, {1, -2}},
          {60, {1, 0}, {0, sqrt3}, {1, -2}}}},
        {"stars",
         {{0, {}, {0, sqrt3}, {1, -1}},
          {60, {}, {0, sqrt3}, {1, -1}},
          {120, {0.5, sqrt3 / 2}, {0, sqrt3}, {1, -1}}}},
        {"triang",
         {{60, {}, {1.5, 1.5 * sqrt3}, {1.5, -1.5}},
          {120, {}, {1.5, 1.5 * sqrt3}, {1.5, -1.5}},
          {0, {-0.75, 0.75 * sqrt3}, {1.5, 1.5 * sqrt3}, {1.5, -1.5}}}},
        {"brick", running_bond(4, 2)},
        {"ar-b816", running_bond(128, 64)},
        {"ar-b88", running_bond(64, 64)},
        {"ar-brstd", running_bond(64, 21.336)},
    };
    // Earth is a basket weave, of three strokes each way.
    for (const double across : {0.0, 0.75, 1.5}) {
        patterns["earth"].push_back({0, {0, across}, {2, 2}, {2, -2}});
        patterns["earth"].push_back({90, {0.25 + across, 1.75}, {2, 2}, {2, -2}});
    }
    return patterns;
}

// A user-defined pattern is plain lines, and the hatch's scale gives their spacing.
Families named_pattern(const Record& hatch, std::string_view name, bool is_metric) {
    static const std::map<std::string, Families> known = standard_patterns();
    Families families;
    double scale = hatch.number(41, 1);
    if (const auto found = known.find(std::string(name)); found != known.end()) {
        families = found->second;
        scale *= (is_metric ? 25.4 : 1) / 8;
    } else if (name == "_user" || name == "_u" || name == "u" || hatch.number(76, 1) == 0) {
        families = hatch.flags(77) != 0 ? known.at("net") : known.at("line");
    }
    const Affine resize = Affine::scaling(scale, scale);
    for (LineFamily& family : families) {
        family.degrees += hatch.number(52);
        family.base = Affine::rotation(hatch.number(52)) * resize * family.base;
        family.step = resize * family.step;
        for (double& length : family.dashes) {
            length *= scale;
        }
    }
    return scale > 0 ? families : Families();
}

}  // namespace

std::vector<LineFamily> pattern_of(const Record& hatch, std::string_view name, bool is_metric) {
    Families families;
    for (const Record& line : records_of(hatch.tags, 53)) {
        const double degrees = line.number(53);
        families.push_back({degrees,
                            {line.number(43), line.number(44)},
                            Affine::rotation(-degrees) * Position{line.number(45), line.number(46)},
                            line.numbers(49)});
    }
    return families.empty() ? named_pattern(hatch, lowercase(name), is_metric) : families;
}

}  // namespace plotd::dxf
