#include "plotd/clients/readers/svg/backdrop.hpp"

namespace plotd::svg {
namespace {

constexpr std::size_t largest_fills_kept = 24;
constexpr std::size_t latest_fills_kept = 8;

// A curve counts as the lines between its control points.
bool encloses(const Path& path, FillRule rule, Position point) {
    int winding = 0;
    path.for_each_subpath([&](Subpath subpath) {
        Position from = subpath.back().at;
        for (const Node& node : subpath) {
            const bool descends = node.at.y > point.y;
            if ((from.y > point.y) != descends &&
                (cross(node.at - from, point - from) > 0) == descends) {
                winding += descends ? 1 : -1;
            }
            from = node.at;
        }
    });
    return (rule == FillRule::evenodd ? winding % 2 : winding) != 0;
}

// Tests each segment's bounds, so a frame around the area does not count.
bool may_reach(const Figure& figure, const Rect& area) {
    const Rect reached = area.grown(figure.stroke_width / 2);
    const std::span<const Node> nodes = figure.path.nodes();
    Rect piece = Rect::none();
    return std::ranges::any_of(nodes, [&](const Node& node) {
        const Rect point{node.at.x, node.at.y, node.at.x, node.at.y};
        piece = node.role == Role::move ? point : piece.united(point);
        const bool meets = !piece.intersection(reached).is_empty();
        piece = node.role == Role::control ? piece : point;
        return meets;
    });
}

}  // namespace

void Backdrop::add(const Figure& figure, const std::optional<CssColour>& ink) {
    if (fills_.size() == largest_fills_kept + latest_fills_kept) {
        const auto smallest = std::ranges::min_element(
            fills_.begin(), fills_.begin() + largest_fills_kept + 1, {},
            [](const Fill& fill) { return fill.bounds.width() * fill.bounds.height(); });
        if (smallest->ink) {
            forgotten_bounds_ = forgotten_bounds_.united(smallest->bounds);
            forgotten_ink_ = smallest->ink;
        }
        fills_.erase(smallest);
    }
    fills_.push_back({figure.path, figure.bounds, figure.rule, ink});
}

std::optional<CssColour> Backdrop::ink_behind(const Figure& figure) {
    const Position centre{figure.bounds.centre().x, figure.bounds.centre().y};
    auto topmost = std::find_if(fills_.rbegin(), fills_.rend(), [&](const Fill& fill) {
        if (!fill.bounds.grown(figure.stroke_width).contains(figure.bounds)) {
            return false;
        }
        budget_ -= static_cast<double>(fill.path.nodes().size());
        return budget_ < 0 || encloses(fill.path, fill.rule, centre);
    });
    if (topmost == fills_.rend() || !topmost->ink) {
        topmost = std::find_if(fills_.rbegin(), topmost, [&](const Fill& fill) {
            return fill.ink && may_reach(figure, fill.bounds);
        });
    }
    if (topmost != fills_.rend() && topmost->ink) {
        return topmost->ink;
    }
    return forgotten_ink_ && may_reach(figure, forgotten_bounds_) ? forgotten_ink_ : std::nullopt;
}

}  // namespace plotd::svg
