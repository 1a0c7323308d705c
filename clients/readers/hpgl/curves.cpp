#include "plotd/clients/readers/hpgl/curves.hpp"

#include <numbers>

#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd::hpgl_reader {
namespace {

constexpr double to_degrees = 180 / std::numbers::pi;
constexpr int bezier_chords = 48;

}  // namespace

double Chords::degrees(double radius) const {
    if (!given) {
        return 5;
    }
    const double size = std::abs(*given);
    return std::clamp(
        is_deviation ? 2 * std::acos(size < radius ? 1 - size / radius : 0) * to_degrees : size,
        0.5, 180.0);
}

std::vector<Place> arc_about(Place centre, Place from, double sweep, const Chords& chords) {
    sweep = std::abs(sweep) > 720 ? std::copysign(360, sweep) + std::fmod(sweep, 360) : sweep;
    const Place spoke = from - centre;
    const int count = std::max(
        1, static_cast<int>(
               std::ceil(std::abs(sweep) / chords.degrees(std::hypot(spoke.x, spoke.y)) - 1e-9)));
    std::vector<Place> points;
    for (int i = 1; i <= count; ++i) {
        const Direction turn = direction_at(sweep * i / count);
        points.push_back(centre + Place{spoke.x * turn.cos - spoke.y * turn.sin,
                                        spoke.x * turn.sin + spoke.y * turn.cos});
    }
    return points;
}

std::vector<Place> arc_through(Place from, Place via, Place to, const Chords& chords) {
    const Place u = via - from;
    const Place v = to - from;
    if (from == to && from != via) {
        return arc_about(from + u * 0.5, from, 360, chords);
    }
    const double area = u.x * v.y - u.y * v.x;
    const double uu = u.x * u.x + u.y * u.y;
    const double vv = v.x * v.x + v.y * v.y;
    if (!(std::abs(area) > 1e-9 * (uu + vv))) {
        return {to};
    }
    const Place centre = Place{v.y * uu - u.y * vv, u.x * vv - v.x * uu} * (0.5 / area);
    const double turn =
        (std::atan2(v.y - centre.y, v.x - centre.x) - std::atan2(-centre.y, -centre.x)) *
        to_degrees;
    std::vector<Place> points =
        arc_about(from + centre, from, std::fmod(turn + std::copysign(720, area), 360), chords);
    points.back() = to;
    return points;
}

std::vector<Place> bezier(Place from, Place first, Place second, Place to) {
    std::vector<Place> points;
    for (int i = 1; i <= bezier_chords; ++i) {
        const double t = static_cast<double>(i) / bezier_chords;
        const double s = 1 - t;
        points.push_back(from * (s * s * s) + first * (3 * s * s * t) + second * (3 * s * t * t) +
                         to * (t * t * t));
    }
    return points;
}

}  // namespace plotd::hpgl_reader
