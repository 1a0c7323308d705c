#include "plotd/clients/pdf_page/outline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace plotd::pdf {
namespace {

constexpr Rect cairo_range{-4e6, -4e6, 4e6, 4e6};

// Cairo gives six decimals, after any zeros that they start with.
double printing_error(double value) {
    double scale = 1e6;
    while (std::abs(value) * scale < 1e5 && scale < 1e18) {
        scale *= 10;
    }
    return std::abs(std::round(value * scale) / scale - value);
}

}  // namespace

bool Outline::add(const Operation& operation) {
    const char role = operation.name.size() == 1 ? operation.name[0] : '\0';
    if (role == 'm' || role == 'l') {
        push(role, operation.point(0));
    } else if (role == 'c' || role == 'v' || role == 'y') {
        const Position end = operation.point(0);
        push(' ',
             role == 'v' && !empty() ? nodes_.back().at : operation.point(role == 'c' ? 4 : 2));
        push(' ', role == 'y' ? end : operation.point(2));
        push('c', end);
    } else if (role == 'h' && !empty()) {
        push('h', start_);
    } else if (operation.name == "re") {
        const Position corner = operation.point(2);
        const Position opposite = corner + operation.point(0);
        push('m', corner);
        push('l', {opposite.x, corner.y});
        push('l', opposite);
        push('l', {corner.x, opposite.y});
        push('h', corner);
    } else {
        return false;
    }
    return true;
}

void Outline::push(char role, Position at) {
    start_ = role == 'm' ? at : start_;
    nodes_.push_back({role, at});
    bounds_.include({at.x, at.y});
}

void Outline::clear() {
    nodes_.clear();
    bounds_ = Rect::none();
}

std::string Outline::text(Position origin) const {
    std::string text;
    for (const Node& node : nodes_) {
        text += node.role == 'h' ? "h\n"
                                 : fmt::format("{} {}\n", to_operands(node.at - origin), node.role);
    }
    return text;
}

std::string Outline::lines_if_flat() const {
    std::string lines;
    Rect subpath = Rect::none();
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
        subpath.include({nodes_[i].at.x, nodes_[i].at.y});
        if (subpath.has_area()) {
            return {};
        }
        if (i + 1 == nodes_.size() || nodes_[i + 1].role == 'm') {
            if (subpath.width() + subpath.height() > 0) {
                lines +=
                    fmt::format("{} m {} l\n", to_operands(Position{subpath.left, subpath.top}),
                                to_operands(Position{subpath.right, subpath.bottom}));
            }
            subpath = Rect::none();
        }
    }
    return lines;
}

bool Outline::needs_nearer_origin(const Affine& to_page) const {
    constexpr double tolerance = 0.004;  // points
    const double reach = std::max({-bounds_.left, bounds_.right, -bounds_.top, bounds_.bottom});
    const double error = std::max(printing_error(to_page.a) + printing_error(to_page.c),
                                  printing_error(to_page.b) + printing_error(to_page.d));
    return reach * error > tolerance;
}

bool Outline::overflows(const Affine& to_page) const {
    return !cairo_range.contains(bounds_after(to_page, bounds_));
}

// A line is cut where it leaves the range, and goes on along the edge of that. A curve must lie
// within the range.
bool Outline::clamp(const Affine& to_page) {
    const Affine from_page = inverted(to_page);
    const auto clamped = [&](Position at) {
        return from_page * Position{std::clamp(at.x, cairo_range.left, cairo_range.right),
                                    std::clamp(at.y, cairo_range.top, cairo_range.bottom)};
    };
    const auto is_near = [](Position at) { return cairo_range.contains(PagePoint{at.x, at.y}); };
    Position from;
    for (const Node& node : std::exchange(nodes_, {})) {
        const Position to = to_page * node.at;
        if (node.role != 'm' && !(is_near(from) && is_near(to))) {
            if (node.role != 'l' && node.role != 'h') {
                return false;
            }
            std::vector<double> shares;
            for (const double edge : {cairo_range.left, cairo_range.right}) {
                shares.push_back((edge - from.x) / (to.x - from.x));
                shares.push_back((edge - from.y) / (to.y - from.y));
            }
            std::erase_if(shares, [](double share) { return !(share > 0 && share < 1); });
            std::ranges::sort(shares);
            for (const double share : shares) {
                const PagePoint cut = between({from.x, from.y}, {to.x, to.y}, share);
                nodes_.push_back({'l', clamped({cut.x, cut.y})});
            }
        }
        nodes_.push_back({node.role, clamped(to)});
        from = to;
    }
    bounds_ = bounds_after(from_page, bounds_after(to_page, bounds_).intersection(cairo_range));
    return true;
}

}  // namespace plotd::pdf
