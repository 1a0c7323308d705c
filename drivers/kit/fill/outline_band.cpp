#include "plotd/drivers/kit/fill/outline_band.hpp"

namespace plotd {
namespace {

double squared_length(PagePoint p) {
    return squared_distance({}, p);
}

}  // namespace

OutlineBand::OutlineBand(const Polygon& polygon, double margin, const Budget& budget) {
    const Polyline points = polygon.rings.points();
    const Rect bounds = bounds_of(points);
    if (!(bounds.width() > margin && bounds.height() > margin)) {
        return;
    }
    centre_ = bounds.centre();
    x_scale_ = 1 / bounds.width();
    y_scale_ = 1 / bounds.height();
    double nearest = std::numeric_limits<double>::infinity();
    double furthest = 0;
    int winding = 0;
    polygon.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
        budget.check();
        const PagePoint a = scaled(points[from]);
        const PagePoint b = scaled(points[to]);
        nearest = std::min(nearest, squared_length(nearest_on_segment({}, a, b)));
        furthest = std::max(furthest, squared_length(a));
        if ((a.y <= 0) != (b.y <= 0) && (turn(a, b, {}) > 0) == (b.y > a.y)) {
            winding += b.y > a.y ? 1 : -1;
        }
    });
    constexpr double rounding = 1e-9;
    const double slack = margin * std::max(x_scale_, y_scale_) + rounding;
    inner_squared_ = std::pow(std::max(0.0, std::sqrt(nearest) - slack), 2);
    outer_squared_ = std::pow(std::sqrt(furthest) + slack, 2);
    side_of_centre_ = is_inside(winding, polygon.rule) ? Side::inside : Side::outside;
}

OutlineBand::Side OutlineBand::side_of(PagePoint a, PagePoint b) const {
    const PagePoint from = scaled(a);
    const PagePoint to = scaled(b);
    if (std::max(squared_length(from), squared_length(to)) < inner_squared_) {
        return side_of_centre_;
    }
    return squared_length(nearest_on_segment({}, from, to)) > outer_squared_ ? Side::outside
                                                                             : Side::unknown;
}

}  // namespace plotd
