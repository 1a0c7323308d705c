#include "plotd/daemon/pipeline/flatten.hpp"

#include <fmt/format.h>

namespace plotd {
namespace {

double largest_of(double x, double y, double z, double w) {
    return std::max({std::abs(x), std::abs(y), std::abs(z), std::abs(w)});
}

int exponent_of(double number) {
    int exponent = 0;
    std::frexp(number, &exponent);
    return exponent;
}

// A bound on the power of two that the point has in clip space, found without overflow.
int clip_exponent(const SourcePoint& source) {
    double entry = 0.5;  // its exponent is 0
    for (const auto& [x, y, z, w] : source.to_clip.rows) {
        entry = std::max(entry, largest_of(x, y, z, w));
    }
    const Point& p = source.point;
    return exponent_of(entry) + exponent_of(largest_of(p.x, p.y, p.z, p.w));
}

// This test and the next rest on the curve lying within the hull of its controls.
template <std::size_t count>
bool is_flat(const std::array<ClipPoint, count>& curve, const View& view, double tolerance) {
    const PagePoint start = view.viewport.image(curve.front());
    const PagePoint end = view.viewport.image(curve.back());
    // The inner controls' share in any point of the curve: at most 1/2 or 3/4, before weighting.
    const double heaviest = std::max(curve[1].w, curve[count - 2].w);
    const double lightest_end = std::min(curve.front().w, curve.back().w);
    const double odds = (count == 3 ? 1 : 3) * (heaviest / lightest_end);
    const double share = 1 - 1 / (1 + odds);
    for (std::size_t i = 1; i + 1 < count; ++i) {
        const PagePoint control = view.viewport.image(curve[i]);
        if (!(share * distance_to_segment(control, start, end) <= tolerance)) {
            return false;
        }
    }
    return true;
}

// Sets `is_in_view` if all of the curve is so. Its halves are then spared the outcodes.
template <std::size_t count>
bool needs_halving(const std::array<ClipPoint, count>& curve, const View& view, double tolerance,
                   bool& is_in_view) {
    if (!is_in_view) {
        Outcode common = ~Outcode{0};
        Outcode any = 0;
        for (const ClipPoint& control : curve) {
            const Outcode outcode = classify(control, view.planes).outcode;
            common &= outcode;
            any |= outcode;
        }
        if (common != 0 || (any & behind_bit) != 0) {
            return common == 0;
        }
        // A chord may look right and yet cross near or far at another place than its curve, so
        // pieces that cross them must be short as well as flat.
        const PagePoint start = view.viewport.image(curve.front());
        const PagePoint end = view.viewport.image(curve.back());
        if ((any & depth_bits) != 0 && !(distance(start, end) <= tolerance / 2)) {
            return true;
        }
        is_in_view = any == 0;
    }
    return !is_flat(curve, view, tolerance);
}

}  // namespace

void Flattener::add(std::span<const SourcePoint> controls, const View& view) {
    int exponent = 0;
    for (const SourcePoint& control : controls) {
        exponent = std::max(exponent, clip_exponent(control));
    }
    // Scaling all controls alike leaves the curve as it is, and keeps the largest from overflowing.
    const double scale = exponent > 1000 ? std::ldexp(1.0, 1000 - exponent) : 1;
    Bezier<4> curve{};
    for (std::size_t i = 0; i < controls.size(); ++i) {
        const Point& p = controls[i].point;
        curve[i] = ClipPoint::of(controls[i].to_clip *
                                 Point{scale * p.x, scale * p.y, scale * p.z, scale * p.w});
    }
    // Only a curve through the eye needs all of these halvings. Its pieces are then 2^-40 of
    // the volume's size.
    const int halvings = 40 + exponent;
    if (controls.size() == 3) {
        subdivide(Bezier<3>{curve[0], curve[1], curve[2]}, view, halvings);
    } else {
        subdivide(curve, view, halvings);
    }
}

template <std::size_t count>
void Flattener::subdivide(const Bezier<count>& curve, const View& view, int halvings_left,
                          bool is_in_view) {
    if (halvings_left == 0 || !needs_halving(curve, view, tolerance_, is_in_view)) {
        if (ends_.size() >= 4 * piece_limit_) {
            throw Error(fmt::format(
                "the curve passes the limit curve-pieces = {}; raise the job's tolerance",
                piece_limit_));
        }
        const ClipPoint& end = curve.back();
        ends_.insert(ends_.end(), {end.x, end.y, end.z, end.w});
        return;
    }
    // De Casteljau's triangle: its two sides are the halves.
    Bezier<count> first = curve;
    Bezier<count> second = curve;
    for (std::size_t level = 1; level < count; ++level) {
        for (std::size_t i = 0; i + level < count; ++i) {
            second[i] = blend(0.5, second[i], 0.5, second[i + 1]);
        }
        first[level] = second[0];
    }
    subdivide(first, view, halvings_left - 1, is_in_view);
    subdivide(second, view, halvings_left - 1, is_in_view);
}

std::vector<Point> arc_controls(const Arc& arc) {
    if (arc.radius_x < 0 || arc.radius_y < 0) {
        throw Error("a radius cannot be negative");
    }
    if (std::abs(arc.sweep) > 360) {
        throw Error(fmt::format("an arc sweeps at most 360 degrees, not {}", arc.sweep));
    }
    // Scaling every point, w too, changes nothing but that the sums cannot overflow.
    const double scale = std::max(arc.radius_x, arc.radius_y) > 1e290 ? 0.25 : 1;
    const Direction tilt = direction_at(arc.rotation);
    const double start = std::fmod(arc.start, 360);
    const auto point_at = [&](double swept, double weight) {
        const Direction direction = direction_at(start + std::fmod(swept, 360));
        const double u = scale * arc.radius_x * direction.cos;
        const double v = scale * arc.radius_y * direction.sin;
        const double w = scale * weight;
        return Point{w * arc.centre.x + (u * tilt.cos - v * tilt.sin),
                     w * arc.centre.y + (u * tilt.sin + v * tilt.cos), w * arc.centre.z, w};
    };
    const int parts = std::max(1, static_cast<int>(std::ceil(std::abs(arc.sweep) / 90)));
    const double step = arc.sweep / parts;
    const double inner_weight = direction_at(step / 2).cos;
    std::vector<Point> controls;
    controls.reserve(9);  // for a whole turn
    controls.push_back(point_at(0, 1));
    for (int part = 0; part < parts; ++part) {
        controls.push_back(point_at((part + 0.5) * step, inner_weight));
        controls.push_back(point_at((part + 1) * step, 1));
    }
    return controls;
}

}  // namespace plotd
