// A polygon's edges, indexed for two questions: which edges a segment may meet, and how often the
// polygon winds round a point.
#pragma once

#include "plotd/drivers/kit/fill/edge_grid.hpp"
#include "plotd/drivers/kit/spatial/box_tree.hpp"

namespace plotd {

class EdgeIndex {
public:
    struct Winding {
        int number = 0;  // means nothing on the outline
        bool is_on_outline = false;
        std::size_t edges_tried = 0;
    };

    // Edges that are no longer than Region::epsilon are left out.
    EdgeIndex(const Polygon& polygon, const Budget& budget);
    EdgeIndex(const EdgeIndex&) = delete;
    EdgeIndex& operator=(const EdgeIndex&) = delete;

    // Calls visit(from, to) for each edge that may come within Region::clearance of the segment.
    template <class Visit>
    void along(PagePoint a, PagePoint b, Visit visit) const {
        search(a, b, [&](std::size_t i) {
            visit(edges_[i][0], edges_[i][1]);
            return true;
        });
    }

    Winding winding_at(PagePoint p) const;

    // As Region::has_lone_edge_along.
    bool has_lone_edge_along(PagePoint a, PagePoint b) const;

private:
    // For each node of one level: what its edges add to the winding number of a point on their
    // left. That depends only on the point's y, and changes in steps.
    struct StepTables {
        std::vector<std::size_t> starts{0};  // of each node's steps
        std::vector<double> heights;         // rising within a node
        std::vector<int> windings;           // from that height on

        int winding_at(std::size_t node, double y) const;
    };

    // Calls visit(index) for the same edges as along(), until that returns false.
    template <class Visit>
    void search(PagePoint a, PagePoint b, Visit visit) const {
        EdgeGrid::Found found;
        if (!grid_ || !grid_->find_near(a, b, found)) {
            return tree_.along({a, b}, visit);
        }
        for (const std::uint32_t i : found) {
            if (i < long_edges_ && !visit(i)) {
                return;
            }
        }
    }

    StepTables tabulate(std::size_t level, const Budget& budget) const;

    // The edges that are left out come last. Only the grid has them, since it needs closed rings.
    std::vector<EdgeGrid::Edge> edges_;
    std::size_t long_edges_ = 0;
    Rect bounds_;
    BoxTree tree_;
    std::vector<StepTables> tables_;  // of every other level
    std::optional<EdgeGrid> grid_;
};

}  // namespace plotd
