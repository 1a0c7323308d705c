// One frame's strokes, and their order for a beam.
#pragma once

#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd::scope {

struct Picture {
    Paths paths;
    std::vector<double> intensities;  // of each path
    bool is_simplified = false;
};

// The budget with which to plan a picture. A small picture is planned even if the job is
// interrupted, so that a recording ends with the last thing that was drawn.
Budget budget_for(const Picture& picture, const Budget& of_job);

// Joins the strokes into trails, leaves out the shortest if there are more than `most_strokes`, and
// orders the rest into a round tour. With `keeps_order` it neither joins nor orders.
Picture arrange(Picture picture, std::size_t most_strokes, bool keeps_order, const Budget& budget);

}  // namespace plotd::scope
