#include "plotd/daemon/pipeline/boundary.hpp"

#include "plotd/daemon/clip/segment_splitter.hpp"
#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/overlaps.hpp"

namespace plotd {
namespace {

constexpr double side_step = 5 * Region::epsilon;
constexpr double same_edge_mm = 1e-4;

// Where another edge crosses, the two test lines beside an edge meet it at different places. The
// sharper the angle, the further apart those are. A piece shorter than this is taken for such a
// crossing.
constexpr double crossing_mm = 2e-3;

// Appends the regions whose intersection this is.
void add_factors(const Region& region, std::vector<const Region*>& factors) {
    if (region.kind() != Region::Kind::all_of) {
        return factors.push_back(&region);
    }
    for (const Clip& member : region.members()) {
        add_factors(*member, factors);
    }
}

// The parts that are in just one of the two, with gaps up to `least_gap` closed.
void find_difference(const Intervals& left, const Intervals& right, double least_gap,
                     Intervals& parts) {
    const auto end_at = [](const Intervals& side, std::size_t i) {
        return i == 2 * side.size() ? 2 : (i % 2 == 0 ? side[i / 2].from : side[i / 2].to);
    };
    parts.clear();
    double from = 0;
    for (std::size_t i = 0, j = 0; i + j < 2 * (left.size() + right.size());) {
        const bool differs = (i + j) % 2 == 1;
        const double to =
            end_at(left, i) < end_at(right, j) ? end_at(left, i++) : end_at(right, j++);
        if (differs) {
            const bool goes_on = !parts.empty() && from - parts.back().to <= least_gap;
            append(parts, {goes_on ? parts.back().to : from, to});
        }
        from = to;
    }
}

class BoundaryTracer {
public:
    BoundaryTracer(Clip area, Clip frame, const Budget& budget)
        : budget_(budget), area_(std::move(area)), frame_(std::move(frame)) {
        add_factors(*area_, factors_);
    }

    void trace(const Region& region, bool is_cut_by_frame) {
        const Polygon& polygon = region.polygon();
        budget_.spend(factors_.size() + 24 * polygon.rings.points().size());
        const bool is_even_odd =
            polygon.rule == FillRule::evenodd && std::ranges::count(factors_, &region) == 1;
        Paths closed;
        for (std::size_t i = 0; i < polygon.rings.size(); ++i) {
            closed.add(polygon.rings[i]);
            if (!is_loop(polygon.rings[i])) {
                closed.draw(polygon.rings[i].front());
            }
        }
        const auto keep_seen = [&](const DeepSegment& edge, Intervals& parts) {
            if (!is_even_odd || !find_seen_even_odd(region, edge.from, edge.to, parts)) {
                find_seen(edge.from, edge.to, parts);
            }
            if (is_cut_by_frame && !parts.empty()) {
                frame_->parts_inside(edge.from, edge.to, Region::Outline::outside, budget_, left_);
                intersect(parts, left_);
            }
        };
        const auto gather = [&](const Strokes& seen) {
            budget_.check_gathered(edges.points().size(), "the fill's outline");
            budget_.spend(sizeof(PagePoint) * seen.size());
            edges.add(seen, budget_);
        };
        closed.for_each_batch(budget_, [&](const Strokes& rings) {
            splitter_.cut(rings, budget_, keep_seen, gather);
        });
    }

    void trace_members(const Region& region) {
        budget_.spend(4);
        if (!region.bounds().intersection(area_->bounds()).is_empty()) {
            trace(region, true);
            std::ranges::for_each(region.members(),
                                  [&](const Clip& member) { trace_members(*member); });
        }
    }

    bool is_whole() const { return splitter_.cut_segments() == 0; }

    Paths edges;

private:
    // `side` is 1 or -1.
    void find_beside(const Region& region, PagePoint a, PagePoint b, int side, Intervals& parts) {
        const double step = side * side_step / std::max(distance(a, b), 1e-100);
        region.parts_inside(sideways(a, a, b, step), sideways(b, a, b, step),
                            Region::Outline::inside, budget_, parts);
    }

    void find_seen(PagePoint a, PagePoint b, Intervals& parts) {
        find_beside(*area_, a, b, 1, left_);
        find_beside(*area_, a, b, -1, right_);
        find_difference(left_, right_, crossing_mm / std::max(distance(a, b), 1e-100), parts);
    }

    // A shortcut for an even-odd polygon. Unless an edge is doubled, the polygon lies on exactly
    // one side of it, however many other edges cross it. So the edge is seen wherever the other
    // factors let it through. Returns false if the edge is doubled, or if another factor has an
    // edge along it.
    bool find_seen_even_odd(const Region& region, PagePoint a, PagePoint b, Intervals& parts) {
        if (region.has_doubled_edge(a, b, budget_)) {
            return false;
        }
        const auto is_long = [length = distance(a, b)](Interval part) {
            return (part.to - part.from) * length > std::min(crossing_mm, length / 2);
        };
        budget_.spend(16 * factors_.size());
        parts.assign(1, Interval{});
        for (const Region* factor : factors_) {
            if (factor != &region && !parts.empty()) {
                find_beside(*factor, a, b, 1, left_);
                find_beside(*factor, a, b, -1, right_);
                find_difference(left_, right_, 0, own_);
                if (std::ranges::any_of(own_, is_long)) {
                    return false;
                }
                intersect(parts, left_);
            }
        }
        return true;
    }

    const Budget& budget_;
    Clip area_;
    Clip frame_;
    std::vector<const Region*> factors_;  // of the area
    SegmentSplitter splitter_;
    Intervals left_;
    Intervals right_;
    Intervals own_;
};

}  // namespace

Paths boundary_of(const Polygon& polygon, const Clip& clip, const BoundaryOptions& options,
                  const Budget& budget) {
    budget.spend(sizeof(Region));
    const Clip own = std::make_shared<Region>(polygon, budget);
    BoundaryTracer tracer(
        clip ? std::make_shared<Region>(Region::Kind::all_of, std::vector{own, clip}) : own,
        options.frame, budget);
    if (options.has_own_edges) {
        tracer.trace(*own, options.is_cut_by_frame);
    }
    if (clip) {
        tracer.trace_members(*clip);
    }
    if (tracer.edges.empty() || (tracer.is_whole() && !clip)) {
        return std::move(tracer.edges);
    }
    return join_paths(without_overlaps(tracer.edges, same_edge_mm, budget), same_edge_mm, budget);
}

}  // namespace plotd
