#include "plotd/clients/readers/dxf/signs.hpp"

#include <map>

#include "plotd/protocol/base/strings.hpp"

namespace plotd::dxf {
namespace {

Path together(std::initializer_list<Path> parts) {
    Path path;
    for (const Path& part : parts) {
        path.append(part);
    }
    return path;
}

Path runout_arrow(double x) {
    return together({through({{x, 0}, {x + 0.6, 1}}),
                     through({{x + 0.25, 0.7}, {x + 0.6, 1}, {x + 0.5, 0.55}})});
}

}  // namespace

Path standard_shape(std::string_view name) {
    static const std::map<std::string, Path> shapes{
        {"track1", through({{0, 1}, {0, -1}})},
        {"zig", through({{0, 0}, {1, 1}, {3, -1}, {4, 0}})},
        {"box", ring_between({0, 1}, {2, -1})},
        {"circ1", circle_at({1, 0}, 1)},
        {"bat", together({through({{0, 0}, {-1, 2}}), circle_at({1, 2}, 2, 180, -180),
                          through({{3, 2}, {2, 0}})})},
    };
    const auto found = shapes.find(lowercase(name));
    return found != shapes.end() ? found->second : Path();
}

Path standard_shape(std::string_view file, int number) {
    static const std::map<int, std::string_view> names{
        {130, "track1"}, {131, "zig"}, {132, "box"}, {133, "circ1"}, {134, "bat"}};
    return names.contains(number) && lowercase(file).find("ltypeshp") != std::string::npos
               ? standard_shape(names.at(number))
               : Path();
}

Path tolerance_symbol(char letter) {
    constexpr Position middle{0.5, 0.5};
    const auto circled = [&](std::initializer_list<Position> capital) {
        return together({circle_at(middle, 0.6), through(capital)});
    };
    switch (letter) {
    case 'a':  // angularity
        return through({{1, 0.7}, {0, 0}, {1, 0}});
    case 'b':  // perpendicularity
        return together({through({{0, 0}, {1, 0}}), through({{0.5, 0}, {0.5, 1}})});
    case 'c':  // flatness
        return through({{0, 0.2}, {0.8, 0.2}, {1.1, 0.8}, {0.3, 0.8}}, true);
    case 'd':  // profile of a surface
        return together(
            {circle_at({0.5, 0.25}, 0.55, 0, 180), through({{-0.05, 0.25}, {1.05, 0.25}})});
    case 'e':  // circularity
        return circle_at(middle, 0.5);
    case 'f':  // parallelism
        return together({through({{0, 0}, {0.55, 1}}), through({{0.45, 0}, {1, 1}})});
    case 'g':  // cylindricity
        return together({circle_at(middle, 0.3), through({{-0.1, 0}, {0.42, 1}}),
                         through({{0.58, 0}, {1.1, 1}})});
    case 'h':  // circular runout
        return runout_arrow(0.2);
    case 'i':  // symmetry
        return together({through({{0, 0.5}, {1, 0.5}}), through({{0.2, 0.8}, {0.8, 0.8}}),
                         through({{0.2, 0.2}, {0.8, 0.2}})});
    case 'j':  // position
        return together({circle_at(middle, 0.35), through({{-0.1, 0.5}, {1.1, 0.5}}),
                         through({{0.5, -0.1}, {0.5, 1.1}})});
    case 'k':  // profile of a line
        return circle_at({0.5, 0.25}, 0.55, 0, 180);
    case 'l':  // least material
        return circled({{0.35, 0.8}, {0.35, 0.2}, {0.75, 0.2}});
    case 'm':  // maximum material
        return circled({{0.25, 0.2}, {0.25, 0.8}, {0.5, 0.3}, {0.75, 0.8}, {0.75, 0.2}});
    case 'n':  // diameter
        return together({circle_at(middle, 0.4), through({{0.1, 0}, {0.9, 1}})});
    case 'o':  // square
        return ring_between({0, 0}, {1, 1});
    case 'p':  // projected zone
        return circled(
            {{0.35, 0.2}, {0.35, 0.8}, {0.65, 0.8}, {0.75, 0.65}, {0.65, 0.5}, {0.35, 0.5}});
    case 'r':  // concentricity
        return together({circle_at(middle, 0.5), circle_at(middle, 0.3)});
    case 's':  // regardless of size
        return circled({{0.7, 0.75}, {0.4, 0.8}, {0.3, 0.6}, {0.7, 0.4}, {0.6, 0.2}, {0.3, 0.25}});
    case 't':  // total runout
        return together({runout_arrow(0), runout_arrow(0.5), through({{0, 0}, {0.5, 0}})});
    case 'u':  // straightness
        return through({{0, 0.5}, {1, 0.5}});
    case 'v':  // counterbore
        return through({{0, 0.8}, {0, 0}, {1, 0}, {1, 0.8}});
    case 'w':  // countersink
        return through({{0, 0.7}, {0.5, 0}, {1, 0.7}});
    case 'x':  // depth
        return together({through({{0, 1}, {1, 1}}), through({{0.5, 1}, {0.5, 0}}),
                         through({{0.2, 0.45}, {0.5, 0}, {0.8, 0.45}})});
    case 'y':  // taper
        return together(
            {through({{0, 0.2}, {1, 0.5}, {0, 0.8}}, true), through({{-0.1, 0.5}, {1.1, 0.5}})});
    case 'z':  // slope
        return through({{0, 0}, {1, 0}, {0, 0.6}}, true);
    default:
        return {};
    }
}

}  // namespace plotd::dxf
