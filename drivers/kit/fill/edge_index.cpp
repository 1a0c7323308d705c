#include "plotd/drivers/kit/fill/edge_index.hpp"

#include "plotd/drivers/kit/fill/region.hpp"

namespace plotd {
namespace {

// Tables on every level would save little more time, and take twice the memory.
constexpr std::size_t lowest_tabled_level = 2;
constexpr std::size_t tabled_level_step = 2;
constexpr std::size_t most_edges_untabled = 512;

// A smaller tree fits in the cache, and is about as quick as a grid.
constexpr std::size_t most_edges_without_grid = 4096;

}  // namespace

EdgeIndex::EdgeIndex(const Polygon& polygon, const Budget& budget)
    : bounds_(bounds_of(polygon.rings.points())) {
    const Polyline points = polygon.rings.points();
    edges_.reserve(points.size());
    std::vector<EdgeGrid::Edge> short_edges;
    polygon.for_each_edge([&](std::uint32_t from, std::uint32_t to) {
        budget.check();
        if (distance(points[from], points[to]) > Region::epsilon) {
            edges_.push_back({points[from], points[to]});
        } else if (points[from] != points[to]) {
            short_edges.push_back({points[from], points[to]});
        }
    });
    long_edges_ = edges_.size();
    const auto ends_of = [&](std::size_t i, std::vector<DeepPoint>& corners) {
        corners.push_back({edges_[i][0]});
        corners.push_back({edges_[i][1]});
    };
    tree_ = BoxTree(edges_.size(), ends_of, budget);
    if (edges_.size() > most_edges_untabled) {
        for (std::size_t level = lowest_tabled_level; level < tree_.levels();
             level += tabled_level_step) {
            tables_.push_back(tabulate(level, budget));
        }
    }
    if (long_edges_ > most_edges_without_grid &&
        std::isfinite(bounds_.width() * bounds_.height())) {
        // In the tree's order, the edges of a cell lie together in memory.
        std::vector<EdgeGrid::Edge> by_place;
        by_place.reserve(edges_.size() + short_edges.size());
        for (const std::uint32_t i : tree_.renumber()) {
            budget.check();
            by_place.push_back(edges_[i]);
        }
        by_place.insert(by_place.end(), short_edges.begin(), short_edges.end());
        edges_ = std::move(by_place);
        grid_.emplace(edges_, bounds_, Region::clearance, budget);
    }
}

// An edge adds 1 from the height of its start on, and takes 1 away from the height of its end on.
// Where two of a node's edges join, those steps cancel. So a whole ring leaves no step at all.
EdgeIndex::StepTables EdgeIndex::tabulate(std::size_t level, const Budget& budget) const {
    struct WindingStep {
        double height;
        int change;
    };
    StepTables tables;
    std::vector<WindingStep> steps;
    for (std::size_t node = 0; node < tree_.nodes_on(level); ++node) {
        steps.clear();
        if (tables_.empty()) {
            for (const std::uint32_t i : tree_.items_of({level, node})) {
                steps.push_back({edges_[i][0].y, 1});
                steps.push_back({edges_[i][1].y, -1});
            }
        } else {
            // Each table ends at 0, so the changes can be read across the tables' borders.
            constexpr std::size_t parts = BoxTree::fan * BoxTree::fan;
            const StepTables& below = tables_.back();
            const std::size_t first = below.starts[node * parts];
            const std::size_t end =
                below.starts[std::min((node + 1) * parts, below.starts.size() - 1)];
            steps.reserve(end - first);
            for (std::size_t i = first; i < end; ++i) {
                budget.check();
                steps.push_back(
                    {below.heights[i], below.windings[i] - (i > 0 ? below.windings[i - 1] : 0)});
            }
        }
        budget.check();
        checked_sort(steps, budget,
                     [](WindingStep a, WindingStep b) { return a.height < b.height; });
        make_room(tables.heights, steps.size(), budget);
        make_room(tables.windings, steps.size(), budget);
        int winding = 0;
        int last_kept = 0;
        for (std::size_t i = 0; i < steps.size(); ++i) {
            winding += steps[i].change;
            const bool ends_height = i + 1 == steps.size() || steps[i + 1].height > steps[i].height;
            if (ends_height && winding != last_kept) {
                tables.heights.push_back(steps[i].height);
                tables.windings.push_back(winding);
                last_kept = winding;
            }
        }
        tables.starts.push_back(tables.heights.size());
    }
    return tables;
}

int EdgeIndex::StepTables::winding_at(std::size_t node, double y) const {
    const double* const first = heights.data() + starts[node];
    const double* const above = std::upper_bound(first, heights.data() + starts[node + 1], y);
    return above == first ? 0 : windings[above - heights.data() - 1];
}

// Counts the edges that cross a ray from p to the right. If the opposite ray misses a node, then
// every edge of that node at this height counts, and the node's table has their sum.
EdgeIndex::Winding EdgeIndex::winding_at(PagePoint p) const {
    Winding winding;
    const auto count = [&](std::size_t i) {
        ++winding.edges_tried;
        const auto [from, to] = edges_[i];
        const double side = turn(from, to, p);
        const int crossing = static_cast<int>(from.y <= p.y) - static_cast<int>(to.y <= p.y);
        winding.number += crossing * static_cast<int>((side > 0) == (to.y > from.y));
        const double reach =
            Region::clearance * (std::abs(to.x - from.x) + std::abs(to.y - from.y));
        winding.is_on_outline = std::abs(side) <= reach && i < long_edges_ &&
                                squared_distance(p, nearest_on_segment(p, from, to)) <=
                                    Region::epsilon * Region::epsilon;
        return !winding.is_on_outline;
    };
    if (const auto near = grid_ ? grid_->around(p) : std::nullopt) {
        winding.number = near->winding_of_others;
        std::ignore = std::ranges::all_of(near->edges, count);
        return winding;
    }
    const Probe leftwards{p, {std::min(p.x, bounds_.left), p.y}};
    const auto must_count = [&](BoxTree::Node node) {
        if (tables_.empty() || node.level < lowest_tabled_level ||
            (node.level - lowest_tabled_level) % tabled_level_step != 0 ||
            tree_.meets(leftwards, node)) {
            return true;
        }
        const StepTables& tables = tables_[(node.level - lowest_tabled_level) / tabled_level_step];
        winding.number += tables.winding_at(node.index, p.y);
        return false;
    };
    tree_.along({p, {std::max(p.x, bounds_.right), p.y}}, must_count, count);
    return winding;
}

bool EdgeIndex::has_lone_edge_along(PagePoint a, PagePoint b) const {
    const double length = distance(a, b);
    const auto ahead = [&](PagePoint p) { return ahead_of(a, b, p) / length; };
    int near_edges = 0;
    bool is_on_edge = false;
    search(a, b, [&](std::size_t i) {
        constexpr double margin = Region::clearance;
        const auto [from, to] = edges_[i];
        const double first_offset = turn(a, b, from) / length;
        const double last_offset = turn(a, b, to) / length;
        Interval near;
        near.keep_positive(margin + first_offset, margin + last_offset);
        near.keep_positive(margin - first_offset, margin - last_offset);
        near.keep_positive(margin + ahead(from), margin + ahead(to));
        near.keep_positive(margin + length - ahead(from), margin + length - ahead(to));
        if (near.from <= near.to) {
            ++near_edges;
            is_on_edge = distance_to_segment(a, from, to) <= Region::epsilon &&
                         distance_to_segment(b, from, to) <= Region::epsilon;
        }
        return near_edges < 2;
    });
    return near_edges == 1 && is_on_edge;
}

}  // namespace plotd
