// Orders cuts so that no piece comes loose before the shapes within it are cut.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

// Ends that are this near meet, in mm.
inline constexpr double closing_gap = 0.01;

// A path that starts where an open one has ended becomes part of it.
Paths with_open_paths_joined(const Paths& paths, const Budget& budget);

struct OrderedCut {
    std::size_t path;
    std::size_t turn;  // the run in which it is made, which may be a later one than its own
};

// Puts each path after all that lie within its bounds, and otherwise keeps the order. A path need
// not be closed for that, as a gap or the page's edge does not hold a piece in place.
//
// `runs` has each path's run, in rising order. A path that has to wait for a later run comes at the
// end of that, so that few changes of pen are added.
std::vector<OrderedCut> inner_first(const Paths& paths, std::span<const std::size_t> runs,
                                    const Budget& budget);

}  // namespace plotd
