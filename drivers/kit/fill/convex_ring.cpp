#include "plotd/drivers/kit/fill/convex_ring.hpp"

#include <boost/container/static_vector.hpp>
#include <utility>

namespace plotd {
namespace {

constexpr std::size_t most_convex_edges = 24;

}  // namespace

std::optional<ConvexRing> ConvexRing::of(const Polygon& polygon) {
    if (polygon.rings.size() != 1) {
        return std::nullopt;
    }
    const Polyline ring = polygon.rings[0];
    boost::container::static_vector<std::array<PagePoint, 2>, most_convex_edges> edges;
    for (std::size_t i = 0; i < ring.size(); ++i) {
        const PagePoint next = ring[i + 1 == ring.size() ? 0 : i + 1];
        if (distance(ring[i], next) > Region::epsilon) {
            if (edges.size() == most_convex_edges) {
                return std::nullopt;
            }
            edges.push_back({ring[i], next});
        }
    }
    bool has_left = false;
    bool has_right = false;
    for (const auto& [from, to] : edges) {
        const double length = distance(from, to);
        int visits = 0;
        for (const auto& other : edges) {
            const double offset = offset_from(from, to, length, other[0]);
            has_left |= offset < 0;
            has_right |= offset > 0;
            visits += other[0] == from ? 1 : 0;
        }
        if (visits > 1) {
            return std::nullopt;
        }
    }
    return has_left == has_right ? std::nullopt
                                 : std::optional(ConvexRing{ring, has_right ? 1 : -1});
}

// Cyrus–Beck.
void ConvexRing::add_part_inside(PagePoint a, PagePoint b, Region::Outline outline,
                                 Intervals& parts) const {
    Interval part;
    PagePoint to = corners.back();
    for (const PagePoint corner : corners) {
        const PagePoint from = std::exchange(to, corner);
        const double length = distance(from, to);
        if (length <= Region::epsilon) {
            continue;
        }
        const double at_a = offset_from(from, to, sense * length, a);
        const double at_b = offset_from(from, to, sense * length, b);
        part.keep_positive(at_a, at_b);
        if (part.is_empty() || (at_a == 0 && at_b == 0 && outline == Region::Outline::outside)) {
            return;
        }
    }
    parts.push_back(part);
}

}  // namespace plotd
