#include "plotd/clients/readers/svg/shapes.hpp"

#include "plotd/clients/readers/svg/path_data.hpp"

namespace plotd::svg {
namespace {

// A radius that is not given is the same as the other.
Position read_radii(const LengthAttributes& shape) {
    const std::optional<double> x = shape.find_size("rx", Axis::x);
    const std::optional<double> y = shape.find_size("ry", Axis::y);
    return {x.value_or(y.value_or(0)), y.value_or(x.value_or(0))};
}

void add_ellipse(const LengthAttributes& shape, Position radii, Path& path) {
    if (radii.x == 0 || radii.y == 0) {
        return;
    }
    const Position centre = shape.point("cx", "cy");
    const Position low = centre - radii;
    const Position high = centre + radii;
    path.move({high.x, centre.y});
    path.quarter(high, {centre.x, high.y});
    path.quarter({low.x, high.y}, {low.x, centre.y});
    path.quarter(low, {centre.x, low.y});
    path.quarter({high.x, low.y}, {high.x, centre.y});
    path.close();
}

void add_rect(const LengthAttributes& shape, Path& path) {
    const Position size{shape.find_size("width", Axis::x).value_or(0),
                        shape.find_size("height", Axis::y).value_or(0)};
    if (size.x == 0 || size.y == 0) {
        return;
    }
    const Position low = shape.point("x", "y");
    const Position wanted = read_radii(shape);
    path = rounded_rectangle(low, low + size,
                             {std::min(wanted.x, size.x / 2), std::min(wanted.y, size.y / 2)});
}

// False if the property `d` is not set to none or to path("…").
bool read_css_path(const LengthAttributes& shape, Path& path) {
    for (auto it = shape.css.rbegin(); it != shape.css.rend(); ++it) {
        if (!is_keyword(it->name, "d")) {
            continue;
        }
        const std::string value =
            Variables::substitute(it->value, shape.basis.variables).value_or("none");
        const std::size_t start = value.find_first_of("\"'") + 1;
        if (start != 0) {
            parse_path_data(value.substr(start, value.find_first_of("\"'", start) - start), path);
        }
        if (start != 0 || is_keyword(value, "none")) {
            return true;
        }
    }
    return false;
}

}  // namespace

void read_shape(const LengthAttributes& shape, Path& path) {
    path.clear();
    const Element& element = shape.element;
    const char* fault = nullptr;
    switch (element.tag) {
    case Tag::path:
        if (!read_css_path(shape, path)) {
            fault = parse_path_data(element.node.attribute("d").value(), path);
        }
        break;
    case Tag::line:
        path.move(shape.point("x1", "y1"));
        path.line(shape.point("x2", "y2"));
        break;
    case Tag::polyline:
    case Tag::polygon:
        fault = parse_points(element.node.attribute("points").value(), path);
        if (element.tag == Tag::polygon && !path.empty()) {
            path.close();
        }
        break;
    case Tag::rect:
        add_rect(shape, path);
        break;
    case Tag::circle: {
        const double radius = shape.find_size("r", Axis::diagonal).value_or(0);
        add_ellipse(shape, {radius, radius}, path);
        break;
    }
    case Tag::ellipse:
        add_ellipse(shape, read_radii(shape), path);
        break;
    default:
        break;
    }
    if (fault != nullptr) {
        shape.warnings.add("paths with a fault in their data are drawn up to the fault", fault);
    }
}

}  // namespace plotd::svg
