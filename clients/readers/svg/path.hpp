// The one form that every shape takes: lines and Béziers, which any transform keeps exact.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numbers>
#include <span>
#include <vector>

#include "plotd/clients/readers/svg/affine.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd::svg {

enum class Role : std::uint8_t {
    move,
    control,  // one before an end makes a quadratic, and two a cubic
    end,
    close,  // an end that is the start of its subpath
};

struct Node {
    Position at;
    double weight = 1;  // below 1 at the control point of an elliptical arc
    Role role = Role::end;
    bool is_inside_arc = false;  // between two pieces of it
};

// A move and the nodes up to the next one.
using Subpath = std::span<const Node>;

// As in SVG's A command.
struct EllipticalArc {
    Position radii;
    double rotation = 0;
    bool is_large = false;
    bool is_clockwise = false;
    Position to;
};

// The first call is a move.
class Path {
public:
    void clear() { nodes_.clear(); }
    bool empty() const { return nodes_.empty(); }
    std::span<Node> nodes() { return nodes_; }
    std::span<const Node> nodes() const { return nodes_; }
    Position current() const { return empty() ? Position{} : nodes_.back().at; }

    void move(Position to) {
        start_ = to;
        nodes_.push_back({to, 1, Role::move});
    }
    void line(Position to) { add({to}); }
    void go_to(Position to, bool draws) {
        if (draws) {
            return line(to);
        }
        move(to);
    }
    void quadratic(Position control, Position to, double weight = 1) {
        add({control, weight, Role::control});
        add({to});
    }
    void cubic(Position first, Position second, Position to) {
        add({first, 1, Role::control});
        quadratic(second, to);
    }
    // A quarter of the ellipse that touches both sides of the corner.
    void quarter(Position corner, Position to) { quadratic(corner, to, std::numbers::sqrt2 / 2); }
    void arc(const EllipticalArc& arc);

    // One more subpath, of straight lines.
    void add_polyline(std::span<const Position> points) {
        for (const Position& point : points) {
            &point == points.data() ? move(point) : line(point);
        }
    }
    void close() {
        if (nodes_.back().role != Role::close) {
            add({start_, 1, Role::close});
        }
    }

    // The next call is a move.
    void append(const Path& other) {
        nodes_.insert(nodes_.end(), other.nodes_.begin(), other.nodes_.end());
    }

    // Of the control points, and so at least that of the curves. The path is not empty.
    Rect bounds() const;

    // False if a coordinate is not finite afterwards.
    bool transform(const Affine& affine);

    template <class Visit>
    void for_each_subpath(Visit visit) const {
        for (auto start = nodes_.begin(); start != nodes_.end();) {
            const auto end = std::find_if(start + 1, nodes_.end(),
                                          [](const Node& node) { return node.role == Role::move; });
            visit(Subpath(start, end));
            start = end;
        }
    }

private:
    void add(const Node& node) {
        if (nodes_.back().role == Role::close) {
            move(start_);
        }
        nodes_.push_back(node);
    }

    std::vector<Node> nodes_;
    Position start_;
};

Path rectangle(Position corner, Position opposite);
Path rounded_rectangle(Position low, Position high, Position radii);

// Replaces `points` with a polyline that strays from the subpath by about `tolerance` at the most.
void flatten(Subpath subpath, double tolerance, std::vector<PagePoint>& points);

// Calls `visit` with each subpath as a polyline that strays by about `share` of the path's size.
template <class Visit>
void for_each_polyline(const Path& path, double share, Visit visit) {
    const Rect hull = path.empty() ? Rect{} : path.bounds();
    std::vector<PagePoint> points;
    path.for_each_subpath([&](Subpath subpath) {
        flatten(subpath, share * (hull.width() + hull.height()) + 1e-300, points);
        visit(points);
    });
}

// Of the curves themselves, and not of their control points.
Rect tight_bounds(const Path& path);

bool has_length(Subpath subpath);

// False if it lies along one line, so that filling it shows nothing.
bool has_area(Subpath subpath);
bool has_area(const Path& path);

// Whether the path is nothing but the four sides of its bounds.
bool is_rectangle(const Path& path);

struct MarkerPlace {
    Position at;
    double degrees;  // halfway between the path's directions before and after
};

// One for each vertex. The pieces of one arc have none between them.
std::vector<MarkerPlace> marker_places(const Path& path);

}  // namespace plotd::svg
