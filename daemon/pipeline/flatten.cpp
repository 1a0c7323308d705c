#include "plotd/daemon/pipeline/flatten.hpp"

#include <fmt/format.h>

namespace plotd {
namespace {

int exponent_of(double x, double y, double z, double w) {
    int exponent = 0;
    std::frexp(std::max({std::abs(x), std::abs(y), std::abs(z), std::abs(w)}), &exponent);
    return exponent;
}

// A bound on the power of two that the point has in clip space, found without overflow.
int clip_exponent(const SourcePoint& source) {
    int exponent = 0;
    for (const auto& [x, y, z, w] : source.to_clip.rows) {
        exponent = std::max(exponent, exponent_of(x, y, z, w));
    }
    const Point& p = source.point;
    return exponent + exponent_of(p.x, p.y, p.z, p.w);
}

}  // namespace

void Flattener::add(std::span<const SourcePoint> controls, const View& view) {
    int exponent = 0;
    for (const SourcePoint& control : controls) {
        exponent = std::max(exponent, clip_exponent(control));
    }
    // Scaling all controls alike leaves the curve as it is, and keeps the largest from overflowing.
    const int shrink = std::max(0, exponent - 1000);
    Bezier curve{{}, controls.size() - 1};
    for (std::size_t i = 0; i < controls.size(); ++i) {
        const auto scaled = [&](double value) { return std::ldexp(value, -shrink); };
        const Point& p = controls[i].point;
        const Point q =
            controls[i].to_clip * Point{scaled(p.x), scaled(p.y), scaled(p.z), scaled(p.w)};
        curve.controls[i] = {q.x, q.y, q.z, q.w};
    }
    // Only a curve through the eye needs all of these halvings. Its pieces are then 2^-40 of
    // the volume's size.
    subdivide(curve, view, 40 + exponent);
}

void Flattener::subdivide(const Bezier& curve, const View& view, int halvings_left) {
    if (halvings_left == 0 || !needs_halving(curve, view)) {
        if (ends_.size() >= 4 * piece_limit_) {
            throw Error(fmt::format(
                "the curve passes the limit curve-pieces = {}; raise the job's tolerance",
                piece_limit_));
        }
        const ClipPoint& end = curve.controls[curve.degree];
        ends_.insert(ends_.end(), {end.x, end.y, end.z, end.w});
        return;
    }
    // De Casteljau's triangle: its two sides are the halves.
    Bezier first = curve;
    Bezier second = curve;
    for (std::size_t level = 1; level <= curve.degree; ++level) {
        for (std::size_t i = 0; i + level <= curve.degree; ++i) {
            second.controls[i] = blend(0.5, second.controls[i], 0.5, second.controls[i + 1]);
        }
        first.controls[level] = second.controls[0];
    }
    subdivide(first, view, halvings_left - 1);
    subdivide(second, view, halvings_left - 1);
}

// Both tests rest on the curve lying within the hull of its controls.
bool Flattener::needs_halving(const Bezier& curve, const View& view) const {
    Outcode common = ~Outcode{0};
    Outcode any = 0;
    for (std::size_t i = 0; i <= curve.degree; ++i) {
        const Outcode outcode = classify(curve.controls[i], view.planes).outcode;
        common &= outcode;
        any |= outcode;
    }
    if (common != 0 || (any & behind_bit) != 0) {
        return common == 0;
    }

    const ClipPoint& first = curve.controls[0];
    const ClipPoint& last = curve.controls[curve.degree];
    const PagePoint start = view.viewport.image(first);
    const PagePoint end = view.viewport.image(last);
    // A chord may look right and yet cross near or far at another place than its curve, so pieces
    // that cross them must be short as well as flat.
    const bool crosses_depth = (any & depth_bits) != 0;
    if (crosses_depth && !(distance(start, end) <= tolerance_ / 2)) {
        return true;
    }
    // The inner controls' share in any point of the curve: at most 1/2 or 3/4, before weighting.
    const double heaviest = std::max(curve.controls[1].w, curve.controls[curve.degree - 1].w);
    const double odds = (curve.degree == 2 ? 1 : 3) * (heaviest / std::min(first.w, last.w));
    const double share = 1 - 1 / (1 + odds);
    for (std::size_t i = 1; i < curve.degree; ++i) {
        const PagePoint control = view.viewport.image(curve.controls[i]);
        if (!(share * distance_to_segment(control, start, end) <= tolerance_)) {
            return true;
        }
    }
    return false;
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
    std::vector<Point> controls{point_at(0, 1)};
    for (int part = 0; part < parts; ++part) {
        controls.push_back(point_at((part + 0.5) * step, direction_at(step / 2).cos));
        controls.push_back(point_at((part + 1) * step, 1));
    }
    return controls;
}

}  // namespace plotd
