// Boxes that are given ranks one by one, and the highest rank within an area.
#pragma once

#include <span>
#include <vector>

#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/geometry/points.hpp"

namespace plotd {

// A k-d tree over the four sides of the boxes. A BoxTree sorts by place alone, so it cannot tell
// nested boxes apart. Here a query takes log n steps, whether the boxes are nested, identical or
// separate.
class BoxRanks {
public:
    // Every rank starts as 0.
    BoxRanks(std::span<const Rect> boxes, const Budget& budget);

    void raise(std::size_t box, std::size_t rank);

    // The highest rank of the boxes that lie wholly in `area`, or `least` if that is higher.
    std::size_t highest_within(const Rect& area, std::size_t least);

private:
    // Holds a range of the sorted boxes. The box in the middle is its own, and the two halves are
    // its children. It is stored at the place of its own box.
    struct Node {
        Rect own;
        Rect all;  // if an area contains this, it contains all the boxes
        Rect any;  // the innermost of each side; if one is beyond an area, so is every box
        std::size_t box = 0;
        std::size_t own_rank = 0;
        std::size_t highest_rank = 0;
    };

    void build(std::span<Node> nodes);
    void search(std::span<const Node> nodes, const Rect& area, std::size_t& highest);

    Tally tally_;
    std::vector<Node> nodes_;
    std::vector<std::size_t> places_;  // of each box among the nodes
};

}  // namespace plotd
