// From each point of the outline, a disc grows inwards until it touches the other side. The centres
// of those discs lie on the area's medial axis.

#include "plotd/daemon/style/centre_lines.hpp"

#include "plotd/daemon/style/segment_index.hpp"
#include "plotd/drivers/kit/page/polygon.hpp"
#include "plotd/drivers/kit/route/simplify.hpp"
#include "plotd/drivers/kit/spatial/point_tree.hpp"

namespace plotd {
namespace {

struct DiscSearch {
    double least_radius;
    double most_radius;

    // Of the angle at a disc's centre between the two places that it touches. At -1 they are
    // opposite. A limit keeps the small bends of a curve from counting as corners.
    double most_cosine;

    double step;  // along the outline
};

struct Disc {
    PagePoint centre;
    double to_apex = 0;  // how far off the two sides would meet, if they ran straight on
};

using Discs = std::vector<Disc>;

class DiscFinder {
public:
    DiscFinder(const Paths& loops, const DiscSearch& search, const Budget& budget)
        : loops_(loops),
          points_(loops.points()),
          search_(search),
          index_(loops, budget),
          tally_(budget),
          normals_(points_.size()) {
        for (std::size_t i = 0; i + 1 < points_.size(); ++i) {
            const PagePoint a = points_[i];
            const PagePoint b = points_[i + 1];
            normals_[i] = a == b ? PagePoint{} : sideways({}, a, b, 1 / distance(a, b));
        }
    }

    // Runs of discs whose centres make a line.
    std::vector<Discs> find() {
        for (std::size_t i = 0; i < loops_.size(); ++i) {
            const auto first = static_cast<std::uint32_t>(loops_[i].data() - points_.data());
            const auto last = static_cast<std::uint32_t>(first + loops_[i].size() - 2);
            for (std::uint32_t edge = first; edge <= last; ++edge) {
                follow(edge, edge == first ? last : edge - 1);
            }
            end_run();
        }
        return std::move(runs_);
    }

private:
    static double dot(PagePoint a, PagePoint b) { return a.x * b.x + a.y * b.y; }
    static PagePoint from_to(PagePoint a, PagePoint b) { return {b.x - a.x, b.y - a.y}; }
    static PagePoint moved(PagePoint p, PagePoint way, double by) {
        return {p.x + by * way.x, p.y + by * way.y};
    }

    void follow(std::uint32_t edge, std::uint32_t edge_before) {
        const PagePoint a = points_[edge];
        const PagePoint b = points_[edge + 1];
        const PagePoint normal = normals_[edge];
        if (a == b) {
            return;
        }
        if (turn({}, normals_[edge_before], normal) < 0) {
            fan_round(edge, normals_[edge_before]);
        }
        const double radius = search_.most_radius;
        find_facing(moved(a, normal, radius), moved(b, normal, radius), normal);
        if (facing_.empty()) {
            return end_run();
        }
        const auto steps = static_cast<std::size_t>(distance(a, b) / search_.step) + 1;
        for (std::size_t i = 0; i < steps;) {
            const double share = (static_cast<double>(i) + 0.5) / static_cast<double>(steps);
            const PagePoint touch = between(a, b, share);
            const double clear = grow_disc(touch, normal, edge) ? 0 : clearance(touch);
            i += 1 + static_cast<std::size_t>(clear / search_.step);
        }
    }

    // At a corner that points into the area, discs grow in all directions between its two edges'.
    void fan_round(std::uint32_t edge, PagePoint normal_before) {
        constexpr double widest_turn = 0.35;  // radians
        const PagePoint normal = normals_[edge];
        if (dot(normal_before, normal) > std::cos(widest_turn)) {
            return;
        }
        const double angle = std::acos(std::max(dot(normal_before, normal), -1.0));
        const double start = std::atan2(normal_before.y, normal_before.x);
        const int steps = static_cast<int>(angle / widest_turn) + 1;
        for (int i = 0; i < steps; ++i) {
            const double heading = start - angle * (i + 0.5) / steps;
            const PagePoint way{std::cos(heading), std::sin(heading)};
            const PagePoint centre = moved(points_[edge], way, search_.most_radius);
            find_facing(centre, centre, way);
            grow_disc(points_[edge], way, edge);
        }
    }

    // The edges that may stop a disc whose centre, at its largest, lies between a and b.
    void find_facing(PagePoint a, PagePoint b, PagePoint normal) {
        facing_.clear();
        index_.near(a, b, search_.most_radius, tally_, [&](std::uint32_t other) {
            if (dot(normals_[other], normal) < search_.most_cosine + 0.2) {
                facing_.push_back(other);
            }
        });
    }

    // How far one may go along the outline before any of the facing edges can matter.
    double clearance(PagePoint touch) const {
        double least = 1e9;
        for (const std::uint32_t other : facing_) {
            least = std::min(least, distance_to_segment(touch, points_[other], points_[other + 1]));
        }
        return std::max(0.0, least - 2 * search_.most_radius);
    }

    // Each disc is met from both of its sides, and is kept only from the earlier. False if nothing
    // stops it.
    bool grow_disc(PagePoint touch, PagePoint way, std::uint32_t edge) {
        tally_.add(2 + 2 * facing_.size());
        double radius = search_.most_radius;
        std::optional<std::uint32_t> stopper;
        for (const std::uint32_t other : facing_) {
            if (const double own = radius_at(other, touch, way); own < radius) {
                radius = own;
                stopper = other;
            }
        }
        if (stopper <= edge || radius <= search_.least_radius) {
            end_run();
            return stopper.has_value();
        }
        const PagePoint centre = moved(touch, way, radius);
        if (!run_.empty() && distance(run_.back().centre, centre) > 4 * search_.step) {
            end_run();
        }
        const double taper = std::sqrt(std::max(1 + dot(normals_[*stopper], way), 1e-18) / 2);
        run_.push_back({centre, radius / taper});
        return true;
    }

    // Of the disc that touches this edge too, at one of its ends or between them.
    double radius_at(std::uint32_t edge, PagePoint touch, PagePoint way) const {
        const PagePoint a = points_[edge];
        const PagePoint b = points_[edge + 1];
        const PagePoint normal = normals_[edge];
        const double height = dot(normal, from_to(a, touch));
        if (const double cosine = dot(normal, way); height > 0 && cosine < search_.most_cosine) {
            const double radius = height / (1 - cosine);
            const double along = ahead_of(a, b, moved(touch, way, radius));
            if (along >= 0 && along <= squared_distance(a, b)) {
                return radius;
            }
        }
        double least = search_.most_radius;
        for (const PagePoint end : {a, b}) {
            const double ahead = dot(way, from_to(touch, end));
            const double radius = squared_distance(touch, end) / (2 * ahead);
            if (height > 0 && ahead > 0 && ahead > (1 - search_.most_cosine) * radius) {
                least = std::min(least, radius);
            }
        }
        return least;
    }

    void end_run() {
        if (!run_.empty()) {
            runs_.push_back(std::exchange(run_, {}));
        }
    }

    const Paths& loops_;
    Polyline points_;
    DiscSearch search_;
    SegmentIndex index_;
    Tally tally_;
    std::vector<PagePoint> normals_;  // of each edge, inwards
    std::vector<std::uint32_t> facing_;
    Discs run_;
    std::vector<Discs> runs_;
};

Paths lines_through(const std::vector<Discs>& runs, double tolerance, const Budget& budget) {
    Paths lines;
    for (const Discs& run : runs) {
        for (const Disc& disc : run) {
            lines.add(&disc == run.data() ? Action::move : Action::draw, disc.centre);
        }
        if (run.size() == 1) {
            lines.draw(run.front().centre);
        }
    }
    return simplify_paths(lines, tolerance, budget);
}

std::vector<Discs> without(const std::vector<Discs>& runs, const auto& is_dropped) {
    std::vector<Discs> kept;
    for (const Discs& run : runs) {
        auto first = std::ranges::find_if_not(run, is_dropped);
        while (first != run.end()) {
            const auto end = std::find_if(first, run.end(), is_dropped);
            kept.emplace_back(first, end);
            first = std::find_if_not(end, run.end(), is_dropped);
        }
    }
    return kept;
}

// The sharp corners of the outline, and the places where it pinches itself.
std::vector<PagePoint> tips_of(const Paths& loops, const std::vector<Discs>& runs,
                               double pen_width) {
    std::vector<PagePoint> tips;
    for (std::size_t i = 0; i < loops.size(); ++i) {
        const Polyline loop = loops[i];
        for (std::size_t k = 0; k + 1 < loop.size(); ++k) {
            const PagePoint before = loop[k == 0 ? loop.size() - 2 : k - 1];
            if (turn(before, loop[k], loop[k + 1]) >= 0 &&
                ahead_of(loop[k], before, loop[k + 1]) > 0) {
                tips.push_back(loop[k]);
            }
        }
    }
    for (const Discs& run : runs) {
        for (const Disc& disc : run) {
            if (disc.to_apex < pen_width / 6) {
                tips.push_back(disc.centre);
            }
        }
    }
    return tips;
}

// Where a part that holds the pen tapers to a point, a line to the very tip would blunt it.
std::vector<Discs> without_tips(const std::vector<Discs>& runs, const Paths& loops,
                                double pen_width, const Budget& budget) {
    const std::vector<PagePoint> tips =
        runs.empty() ? std::vector<PagePoint>() : tips_of(loops, runs, pen_width);
    if (tips.empty()) {
        return runs;
    }
    const PointTree index(tips, budget);
    const auto is_in_tip = [&](const Disc& disc) {
        budget.spend(40);
        std::array<PointTree::Neighbour, 1> nearest;
        return disc.to_apex < 6 * pen_width &&
               std::sqrt(index.nearest(disc.centre, nearest)[0].squared_distance) < 4 * pen_width;
    };
    return without(runs, is_in_tip);
}

PagePoint middle_of(Polyline loop) {
    PagePoint sum;
    for (const PagePoint p : loop.subspan(1)) {
        sum = {sum.x + p.x, sum.y + p.y};
    }
    return between({}, sum, 1 / static_cast<double>(loop.size() - 1));
}

}  // namespace

// A corner that is blunter than 110° leaves no gap.
Paths lines_in_gaps(const Paths& loops, double pen_width, double spacing, const Budget& budget) {
    const DiscSearch search{0.502 * pen_width, spacing + 0.02 * pen_width, 0.34, pen_width / 4};
    return lines_through(DiscFinder(loops, search, budget).find(), pen_width / 40, budget);
}

Paths lines_in_thin_parts(const Paths& loops, double pen_width, bool has_room_for_pen,
                          const Budget& budget) {
    const double most_cosine = has_room_for_pen ? -0.9 : -0.6;
    std::vector<Discs> runs =
        DiscFinder(loops, {1e-4, 0.501 * pen_width, most_cosine, pen_width / 4}, budget).find();
    if (has_room_for_pen) {
        runs = without_tips(runs, loops, pen_width, budget);
    } else {
        // The pen's own width reaches into the last of a tip.
        runs = without(runs, [&](const Disc& disc) { return disc.to_apex < pen_width; });
        if (runs.empty()) {
            runs.push_back({{middle_of(loops[0])}});
        }
    }
    return lines_through(runs, pen_width / 150, budget);
}

}  // namespace plotd
