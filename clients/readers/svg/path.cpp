#include "plotd/clients/readers/svg/path.hpp"

#include <array>
#include <numbers>

namespace plotd::svg {
namespace {

// A control point may lie on its vertex, so the next few nodes are tried.
std::optional<double> heading_at(Subpath subpath, std::ptrdiff_t index, std::ptrdiff_t step) {
    const bool is_closed = subpath.back().role == Role::close;
    const std::ptrdiff_t last = std::ssize(subpath) - 1;
    for (std::ptrdiff_t away = 1; away <= std::min<std::ptrdiff_t>(4, last); ++away) {
        const std::ptrdiff_t other =
            is_closed ? (index + step * away + last) % last : index + step * away;
        if (other >= 0 && other <= last && subpath[other].at != subpath[index].at) {
            const Position way = step > 0 ? subpath[other].at - subpath[index].at
                                          : subpath[index].at - subpath[other].at;
            return std::atan2(way.y, way.x) * 180 / std::numbers::pi;
        }
    }
    return std::nullopt;
}

}  // namespace

// The arc is worked out on the unit circle that the ellipse is an image of. Its points are taken
// from the arc's start, not from the centre, which a nearly straight arc has very far away.
void Path::arc(const EllipticalArc& arc) {
    constexpr double pi = std::numbers::pi;
    const Position from = current();
    if (from == arc.to) {
        // A viewer still shows the dot of a subpath that has nothing else.
        if (nodes_.back().role == Role::move) {
            line(arc.to);
        }
        return;
    }
    const Direction axis = direction_at(arc.rotation);
    const Position radii{std::abs(arc.radii.x), std::abs(arc.radii.y)};
    const Position turned = Affine{axis.cos, -axis.sin, axis.sin, axis.cos} * (arc.to - from);
    const Position chord{turned.x / radii.x, turned.y / radii.y};
    const double half_chord = std::hypot(chord.x, chord.y) / 2;
    if (!std::isfinite(half_chord) || half_chord == 0) {
        line(arc.to);
        return;
    }
    // Radii that are too small to reach the end grow until they do.
    const double growth = std::max(half_chord, 1.0);
    const Affine to_ellipse =
        Affine::rotation(arc.rotation, from) * Affine::scaling(radii.x * growth, radii.y * growth);
    const double short_way = 2 * std::asin(half_chord / growth);
    const double sweep = arc.is_large ? 2 * pi - short_way : short_way;
    const int pieces = std::max(1, static_cast<int>(std::ceil(sweep / (pi / 2) - 1e-9)));
    const double half_step = sweep / pieces / 2;
    const double turn = arc.is_clockwise ? 1 : -1;
    const double first_heading = std::atan2(chord.y, chord.x) - turn * sweep / 2;

    const auto ahead = [&](Position start, int half_steps, double distance) {
        const double heading = first_heading + turn * half_steps * half_step;
        return start + Position{distance * std::cos(heading), distance * std::sin(heading)};
    };
    Position reached;
    for (int piece = 0; piece < pieces; ++piece) {
        const Position control = ahead(reached, 2 * piece, std::tan(half_step));
        reached = ahead(reached, 2 * piece + 1, 2 * std::sin(half_step));
        quadratic(to_ellipse * control, piece + 1 == pieces ? arc.to : to_ellipse * reached,
                  std::cos(half_step));
        nodes_.back().is_inside_arc = piece + 1 < pieces;
    }
}

Rect Path::bounds() const {
    const Position first = nodes_.front().at;
    Rect box{first.x, first.y, first.x, first.y};
    for (const Node& node : nodes_) {
        box.include({node.at.x, node.at.y});
    }
    return box;
}

bool Path::transform(const Affine& affine) {
    return std::ranges::all_of(nodes_, [&](Node& node) {
        node.at = affine * node.at;
        return std::isfinite(node.at.x) && std::isfinite(node.at.y);
    });
}

Path rectangle(Position corner, Position opposite) {
    Path path;
    path.move(corner);
    path.line({opposite.x, corner.y});
    path.line(opposite);
    path.line({corner.x, opposite.y});
    path.close();
    return path;
}

Path rounded_rectangle(Position low, Position high, Position radii) {
    if (!(radii.x > 0 && radii.y > 0)) {
        return rectangle(low, high);
    }
    Path path;
    const auto add_side = [&](Position side_end, Position corner, Position to) {
        if (side_end != path.current()) {
            path.line(side_end);
        }
        path.quarter(corner, to);
    };
    const Position inner_low = low + radii;
    const Position inner_high = high - radii;
    path.move({inner_low.x, low.y});
    add_side({inner_high.x, low.y}, {high.x, low.y}, {high.x, inner_low.y});
    add_side({high.x, inner_high.y}, high, {inner_high.x, high.y});
    add_side({inner_low.x, high.y}, {low.x, high.y}, {low.x, inner_high.y});
    add_side({low.x, inner_low.y}, low, {inner_low.x, low.y});
    path.close();
    return path;
}

void flatten(Subpath subpath, double tolerance, std::vector<PagePoint>& points) {
    constexpr double most_pieces = 512;
    points.assign(1, {subpath[0].at.x, subpath[0].at.y});
    for (std::size_t start = 0, end = 1; end < subpath.size(); start = end++) {
        double bend = 0;
        for (; subpath[end].role == Role::control; ++end) {
            const Position turn =
                (subpath[end + 1].at - subpath[end].at) - (subpath[end].at - subpath[end - 1].at);
            bend = std::max(bend, std::hypot(turn.x, turn.y));
        }
        const auto pieces =
            static_cast<int>(std::min(most_pieces, 1 + std::sqrt(0.75 * bend / tolerance)));
        for (int piece = 1; piece < pieces; ++piece) {
            const double t = static_cast<double>(piece) / pieces;
            std::array<Vector3, 4> hull{};
            for (std::size_t i = start; i <= end; ++i) {
                hull[i - start] = Vector3{subpath[i].at.x, subpath[i].at.y, 1} * subpath[i].weight;
            }
            for (std::size_t count = end - start; count > 0; --count) {
                for (std::size_t i = 0; i < count; ++i) {
                    hull[i] = hull[i] * (1 - t) + hull[i + 1] * t;
                }
            }
            points.push_back({hull[0].x / hull[0].z, hull[0].y / hull[0].z});
        }
        points.push_back({subpath[end].at.x, subpath[end].at.y});
    }
}

Rect tight_bounds(const Path& path) {
    Rect bounds = Rect::none();
    for_each_polyline(path, 1e-4, [&](std::span<const PagePoint> points) {
        std::ranges::for_each(points, [&](PagePoint p) { bounds.include(p); });
    });
    return bounds;
}

bool has_length(Subpath subpath) {
    return std::ranges::any_of(subpath,
                               [&](const Node& node) { return node.at != subpath.front().at; });
}

bool has_area(Subpath subpath) {
    Position along;
    for (const Node& node : subpath) {
        const Position offset = node.at - subpath.front().at;
        // The margin is for the rounding of the transform, which bends a straight run of points.
        const double margin = 1e-9 * (std::abs(along.x) + std::abs(along.y)) *
                              (std::abs(offset.x) + std::abs(offset.y));
        if (std::abs(cross(along, offset)) > margin) {
            return true;
        }
        if (along == Position{}) {
            along = offset;
        }
    }
    return false;
}

bool has_area(const Path& path) {
    bool is_found = false;
    path.for_each_subpath([&](Subpath subpath) { is_found = is_found || has_area(subpath); });
    return is_found;
}

bool is_rectangle(const Path& path) {
    const std::span<const Node> nodes = path.nodes();
    if (nodes.size() < 4 || nodes.size() > 6) {
        return false;
    }
    const Rect box = path.bounds();
    unsigned corners = 0;
    Position before = nodes.back().at;
    for (const Node& node : nodes) {
        const Position at = node.at;
        const bool is_corner =
            (at.x == box.left || at.x == box.right) && (at.y == box.top || at.y == box.bottom);
        if (!is_corner || node.role == Role::control || (at.x != before.x && at.y != before.y)) {
            return false;
        }
        corners |= 1U << ((at.x == box.left ? 0 : 1) + (at.y == box.top ? 0 : 2));
        before = at;
    }
    return corners == 0b1111;
}

std::vector<MarkerPlace> marker_places(const Path& path) {
    std::vector<MarkerPlace> places;
    path.for_each_subpath([&](Subpath subpath) {
        for (std::ptrdiff_t i = 0; i < std::ssize(subpath); ++i) {
            if (subpath[i].role == Role::control || subpath[i].is_inside_arc) {
                continue;
            }
            const std::optional<double> in = heading_at(subpath, i, -1);
            const std::optional<double> out = heading_at(subpath, i, 1);
            places.push_back({subpath[i].at, in && out ? *in + std::remainder(*out - *in, 360) / 2
                                                       : in.value_or(out.value_or(0))});
        }
    });
    return places;
}

}  // namespace plotd::svg
