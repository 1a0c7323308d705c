// The segments of gathered paths, and how one of them covers another.
#pragma once

#include "plotd/drivers/kit/page/intervals.hpp"
#include "plotd/drivers/kit/page/paths.hpp"
#include "plotd/drivers/kit/page/polygon.hpp"

namespace plotd {

// A segment is known by the index of its end among the points.
class Segments {
public:
    struct Cover {
        Interval part{0, 0};
        bool is_overlap = false;  // the part is longer than two strokes share by touching
    };

    Segments(const Paths& paths, double tolerance)
        : points_(paths.points()), tolerance_(tolerance), exists_(points_.size() + 1, 1) {
        for (std::size_t i = 0; i < paths.size(); ++i) {
            exists_[paths[i].data() - points_.data()] = 0;
        }
        exists_.back() = 0;
    }

    Polyline points() const { return points_; }
    double tolerance() const { return tolerance_; }

    // False for the first point of a path, and for the index after the last point.
    bool exists(std::size_t segment) const { return exists_[segment] != 0; }
    bool has_length(std::size_t segment) const {
        return exists(segment) && start(segment) != end(segment);
    }

    PagePoint start(std::size_t segment) const { return points_[segment - 1]; }
    PagePoint end(std::size_t segment) const { return points_[segment]; }
    PagePoint point_on(std::size_t segment, double share) const {
        return share == 1 ? end(segment) : between(start(segment), end(segment), share);
    }

    // The part of `segment` along which that part of `other` runs.
    Cover covered(std::size_t segment, std::size_t other, Interval other_part = {}) const {
        const PagePoint a = start(segment);
        const PagePoint b = end(segment);
        const PagePoint from = point_on(other, other_part.from);
        const PagePoint to = point_on(other, other_part.to);
        const double squared = squared_distance(a, b);
        const double across = turn(a, b, to) - turn(a, b, from);
        const double along = (b.x - a.x) * (to.x - from.x) + (b.y - a.y) * (to.y - from.y);
        if (std::abs(across) >= 0.1 * std::abs(along)) {
            return {};
        }
        const double first = ahead_of(a, b, from) / squared;
        const double last = first + along / squared;
        const Interval part{std::max(0.0, std::min(first, last)),
                            std::min(1.0, std::max(first, last))};
        if (part.is_empty()) {
            return {};
        }
        const double length = std::sqrt(squared);
        const auto is_near = [&](double share) {
            return std::abs(turn(a, b, from) + across * (share - first) / (last - first)) <=
                   tolerance_ * length;
        };
        if (!is_near(part.from) || !is_near(part.to)) {
            return {};
        }
        return {part, (part.to - part.from) * length > std::min(2 * tolerance_, length / 2)};
    }

private:
    Polyline points_;
    double tolerance_;
    std::vector<char> exists_;
};

}  // namespace plotd
