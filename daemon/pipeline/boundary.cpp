#include "plotd/daemon/pipeline/boundary.hpp"

#include "plotd/daemon/clip/segment_splitter.hpp"
#include "plotd/drivers/kit/route/join.hpp"
#include "plotd/drivers/kit/route/overlaps.hpp"

namespace plotd {
namespace {

constexpr double side_step = 5 * Region::hair;
constexpr double same_edge_mm = 1e-4;

class BoundaryTracer {
public:
    BoundaryTracer(Clip area, Clip frame, const Budget& budget)
        : budget_(budget), area_(std::move(area)), frame_(std::move(frame)) {}

    void trace(const Polygon& polygon, bool is_cut_by_frame) {
        Paths closed;
        for (std::size_t i = 0; i < polygon.rings.size(); ++i) {
            closed.add(polygon.rings[i]);
            if (!is_loop(polygon.rings[i])) {
                closed.draw(polygon.rings[i].front());
            }
        }
        const auto keep_seen = [&](const DeepSegment& edge, Intervals& parts) {
            find_seen(edge.from, edge.to, is_cut_by_frame, parts);
        };
        const auto gather = [&](const Strokes& seen) {
            budget_.check_gathered(edges.points().size(), "the fill's outline");
            edges.add(seen, budget_);
        };
        closed.for_each_batch(budget_, [&](const Strokes& rings) {
            splitter_.cut(rings, budget_, keep_seen, gather);
        });
    }

    void trace_members(const Region& region) {
        if (!region.bounds().intersection(area_->bounds()).is_empty()) {
            trace(region.polygon(), true);
            std::ranges::for_each(region.members(),
                                  [&](const Clip& member) { trace_members(*member); });
        }
    }

    bool is_whole() const { return splitter_.cut_segments() == 0; }

    Paths edges;

private:
    void find_seen(PagePoint a, PagePoint b, bool is_cut_by_frame, Intervals& parts) {
        const double step = side_step / std::max(distance(a, b), 1e-100);
        const double dx = (a.y - b.y) * step;
        const double dy = (b.x - a.x) * step;
        area_->parts_inside({a.x + dx, a.y + dy}, {b.x + dx, b.y + dy}, Region::Outline::inside,
                            budget_, left_);
        area_->parts_inside({a.x - dx, a.y - dy}, {b.x - dx, b.y - dy}, Region::Outline::inside,
                            budget_, right_);
        parts = left_;
        std::ranges::for_each(right_, [&](Interval part) { subtract(parts, part); });
        std::ranges::for_each(left_, [&](Interval part) { subtract(right_, part); });
        parts.insert(parts.end(), right_.begin(), right_.end());
        std::ranges::sort(parts, {}, &Interval::from);
        if (is_cut_by_frame && !parts.empty()) {
            frame_->parts_inside(a, b, Region::Outline::outside, budget_, left_);
            intersect(parts, left_);
        }
    }

    const Budget& budget_;
    Clip area_;
    Clip frame_;
    SegmentSplitter splitter_;
    Intervals left_;
    Intervals right_;
};

}  // namespace

Paths boundary_of(const Polygon& polygon, const Clip& clip, const BoundaryOptions& options,
                  const Budget& budget) {
    const Clip own = std::make_shared<Region>(polygon, budget);
    BoundaryTracer tracer(
        clip ? std::make_shared<Region>(Region::Kind::all_of, std::vector{own, clip}) : own,
        options.frame, budget);
    if (options.has_own_edges) {
        tracer.trace(polygon, options.is_cut_by_frame);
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
