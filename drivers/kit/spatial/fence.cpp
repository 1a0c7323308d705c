#include "plotd/drivers/kit/spatial/fence.hpp"

#include "plotd/drivers/kit/page/intervals.hpp"
#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {
namespace {

// In millimetres. The margin is wider than the tolerance of any test that follows a search, and the
// two tolerances are narrower.
constexpr double side_margin = 3e-6;
constexpr double touch_tolerance = 1e-10;
constexpr double front_tolerance = 1e-12;

constexpr double front_share_tolerance = 2e-13;  // of the depth
constexpr double clearly_outside = 1e-6;
constexpr int most_side_tilts = 6;

double component(PagePoint offset, PagePoint direction) {
    return offset.x * direction.x + offset.y * direction.y;
}

template <class Measure>
const DeepPoint& corner_with_most(std::span<const DeepPoint> corners, Measure measure) {
    const DeepPoint* best = corners.data();
    double most = measure(*best);
    for (const DeepPoint& corner : corners) {
        if (const double value = measure(corner); value > most) {
            most = value;
            best = &corner;
        }
    }
    return *best;
}

}  // namespace

Fence::Fence(std::span<const DeepPoint> corners, PagePoint start, PagePoint end)
    : origin_(corners.front().at) {
    const double length = distance(start, end);
    const PagePoint along = length > 0
                                ? PagePoint{(end.x - start.x) / length, (end.y - start.y) / length}
                                : PagePoint{1, 0};
    sides_ = {side_of(corners, along, {-along.y, along.x}),
              side_of(corners, along, {along.y, -along.x})};
    front_ = front_of(corners);
}

// Seeks the edge of the convex hull that passes the bundle's middle. A line is laid on one corner
// from each half, and tilted on to whichever corner sticks out most. However far that search gets,
// the line is then moved out until no corner is beyond it.
Fence::Slope Fence::side_of(std::span<const DeepPoint> corners, PagePoint along,
                            PagePoint outwards) const {
    const auto ahead = [&](const DeepPoint& p) { return component(offset_of(p.at), along); };
    const auto behind = [&](const DeepPoint& p) { return -ahead(p); };
    DeepPoint first = corner_with_most(corners, behind);
    DeepPoint last = corner_with_most(corners, ahead);
    const double middle = (ahead(first) + ahead(last)) / 2;
    for (int tilts = 0;; ++tilts) {
        PagePoint normal = outwards;
        if (const double length = distance(first.at, last.at); length > side_margin) {
            normal = {(first.at.y - last.at.y) / length, (last.at.x - first.at.x) / length};
            normal = component(normal, outwards) < 0 ? PagePoint{-normal.x, -normal.y} : normal;
        }
        const auto height = [&](const DeepPoint& p) { return component(offset_of(p.at), normal); };
        const DeepPoint& highest = corner_with_most(corners, height);
        if (tilts == most_side_tilts || height(highest) - height(first) <= front_tolerance) {
            return {-normal.x, -normal.y, height(highest)};
        }
        (ahead(highest) < middle ? first : last) = highest;
    }
}

// The plane through three corners that lie far apart, moved forwards until no corner is before it.
Fence::Slope Fence::front_of(std::span<const DeepPoint> corners) const {
    const DeepPoint& a = corners.front();
    const DeepPoint& b =
        corner_with_most(corners, [&](const DeepPoint& p) { return squared_distance(a.at, p.at); });
    const DeepPoint& c = corner_with_most(
        corners, [&](const DeepPoint& p) { return std::abs(turn(a.at, b.at, p.at)); });
    const auto from_a = [&](const DeepPoint& p) {
        return Vector3{p.at.x - a.at.x, p.at.y - a.at.y, p.depth - a.depth};
    };
    const Vector3 normal = cross(from_a(b), from_a(c));
    Slope front;
    if (std::abs(normal.z) > clearly_outside * distance(a.at, b.at)) {
        front = {-normal.x / normal.z, -normal.y / normal.z};
    }
    const auto lead = [&](const DeepPoint& p) { return front.at(offset_of(p.at)) - p.depth; };
    front.at_origin = -lead(corner_with_most(corners, lead));
    front.at_origin += front_tolerance * (std::abs(front.by_x) + std::abs(front.by_y)) +
                       front_share_tolerance * std::abs(front.at_origin);
    return front;
}

bool Fence::meets(const Probe& probe) const {
    const PagePoint from = offset_of(probe.from);
    const PagePoint to = offset_of(probe.to);
    Interval within;
    for (const Slope& side : sides_) {
        const double at_from = side.at(from);
        const double at_to = side.at(to);
        if (probe.ignores_touches && std::max(at_from, at_to) <= touch_tolerance &&
            std::min(at_from, at_to) < -clearly_outside) {
            return false;
        }
        within.keep_positive(at_from + side_margin, at_to + side_margin);
    }
    if (within.from > within.to) {
        return false;
    }
    if (probe.from_depth == Probe::any_depth) {
        return true;
    }
    const double first_gap = probe.from_depth - front_.at(from);
    const double last_gap = probe.to_depth - front_.at(to);
    const auto is_before = [&](double share) {
        return first_gap + share * (last_gap - first_gap) <= 0;
    };
    return !(is_before(within.from) && is_before(within.to));
}

}  // namespace plotd
