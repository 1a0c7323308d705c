// Points, rectangles and pens: the values that drawings are made of.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>

namespace plotd {

// A homogeneous point in the client's coordinates, before any transform.
struct Point {
    double x = 0;
    double y = 0;
    double z = 0;
    double w = 1;

    bool operator==(const Point&) const = default;
};

struct Vector3 {
    double x = 0;
    double y = 0;
    double z = 0;

    bool operator==(const Vector3&) const = default;
};

inline Vector3 operator+(Vector3 a, Vector3 b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
}

inline Vector3 operator-(Vector3 a, Vector3 b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
}

inline Vector3 operator*(Vector3 v, double factor) {
    return {v.x * factor, v.y * factor, v.z * factor};
}

inline double dot(Vector3 a, Vector3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

inline Vector3 cross(Vector3 a, Vector3 b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

inline double norm(Vector3 v) {
    return std::sqrt(dot(v, v));
}

// The vector scaled to length 1. The zero vector stays zero.
inline Vector3 direction_of(Vector3 v) {
    const double length = std::hypot(v.x, v.y, v.z);
    return length > 0 && std::isfinite(length) ? Vector3{v.x / length, v.y / length, v.z / length}
                                               : Vector3{};
}

inline Vector3 lower_corner(Vector3 a, Vector3 b) {
    return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)};
}

inline Vector3 upper_corner(Vector3 a, Vector3 b) {
    return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
}

// Millimetres from the page's top left corner, y down.
struct PagePoint {
    double x = 0;
    double y = 0;

    bool operator==(const PagePoint&) const = default;
};

inline double squared_distance(PagePoint a, PagePoint b) {
    return (b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y);
}

inline double distance(PagePoint a, PagePoint b) {
    return std::sqrt(squared_distance(a, b));
}

// `share` of the way from a to b.
inline PagePoint between(PagePoint a, PagePoint b, double share) {
    return {a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

inline PagePoint nearest_on_segment(PagePoint p, PagePoint a, PagePoint b) {
    const double squared = squared_distance(a, b);
    const double along = (p.x - a.x) * (b.x - a.x) + (p.y - a.y) * (b.y - a.y);
    return squared > 0 ? between(a, b, std::clamp(along / squared, 0.0, 1.0)) : a;
}

inline double distance_to_segment(PagePoint p, PagePoint a, PagePoint b) {
    return distance(p, nearest_on_segment(p, a, b));
}

// In millimetres.
struct Size {
    double width = 0;
    double height = 0;

    bool is_portrait() const { return height > width; }
    bool is_landscape() const { return width > height; }
    Size turned() const { return {height, width}; }
    static void fields(auto& self, auto&& visit) {
        visit("width", self.width);
        visit("height", self.height);
    }
    bool operator==(const Size&) const = default;
};

// An area of the page, edges included.
struct Rect {
    double left = 0;
    double top = 0;
    double right = 0;
    double bottom = 0;

    static Rect of(Size size) { return {0, 0, size.width, size.height}; }

    // An empty rectangle, from which bounds are built up with include().
    static Rect none() { return {1e300, 1e300, -1e300, -1e300}; }

    void include(PagePoint p) {
        *this = {std::min(left, p.x), std::min(top, p.y), std::max(right, p.x),
                 std::max(bottom, p.y)};
    }

    Rect grown(double by) const { return {left - by, top - by, right + by, bottom + by}; }
    PagePoint centre() const { return {(left + right) / 2, (top + bottom) / 2}; }
    bool is_empty() const { return left > right || top > bottom; }
    double width() const { return right - left; }
    double height() const { return bottom - top; }
    bool has_area() const { return left < right && top < bottom; }

    bool contains(PagePoint p) const {
        return p.x >= left && p.x <= right && p.y >= top && p.y <= bottom;
    }
    bool contains(const Rect& other) const {
        return contains(PagePoint{other.left, other.top}) &&
               contains(PagePoint{other.right, other.bottom});
    }
    Rect united(const Rect& other) const {
        return {std::min(left, other.left), std::min(top, other.top), std::max(right, other.right),
                std::max(bottom, other.bottom)};
    }

    Rect intersection(const Rect& other) const {
        return {std::max(left, other.left), std::max(top, other.top), std::min(right, other.right),
                std::min(bottom, other.bottom)};
    }
    static void fields(auto& self, auto&& visit) {
        visit("left", self.left);
        visit("top", self.top);
        visit("right", self.right);
        visit("bottom", self.bottom);
    }
    bool operator==(const Rect&) const = default;
};

// How the pen reaches a point.
enum class Action : std::uint8_t { move, draw };

struct Colour {
    std::uint32_t rgb = 0;  // 0xRRGGBB

    bool operator==(const Colour&) const = default;
};

inline constexpr Colour white{0xffffff};

// Counts the plotter's stops since the start of the job. Reordering never moves a stroke across a
// stop.
struct Stops {
    std::uint32_t pauses = 0;
    std::uint32_t refills = 0;
    double seconds = 0;  // of waits

    auto operator<=>(const Stops&) const = default;  // NOLINT(modernize-use-nullptr): it has no 0
};

// A height and a speed in an AxiDraw's per cent. They mean nothing on another machine.
struct AxidrawTuning {
    std::optional<double> height;
    std::optional<double> speed;

    bool is_given() const { return height || speed; }
    auto operator<=>(const AxidrawTuning&) const = default;  // NOLINT(modernize-use-nullptr)
};

struct Pen {
    std::uint32_t number = 1;
    Colour colour;
    double width = 0.3;  // mm
    std::string label;
    std::optional<double> speed;   // mm/s while drawing; unset leaves it to the device
    double intensity = 1;          // of a beam
    std::optional<double> height;  // while drawing, in the unit of the device's `down`
    std::uint32_t passes = 1;      // how often a plotter draws each stroke
    Stops stops;
    AxidrawTuning axidraw;
    std::optional<Colour> look;  // of a thin line for a cutter; no device is given this

    Pen without_look() const {
        Pen plain = *this;
        plain.look.reset();
        return plain;
    }

    bool operator==(const Pen&) const = default;
};

}  // namespace plotd
