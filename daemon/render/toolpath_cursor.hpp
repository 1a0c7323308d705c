// Follows a toolpath point by point, and counts its marks.
#pragma once

#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd {

struct ToolpathCursor {
    PagePoint point;
    Mark mark = 0;
    bool is_after_move = false;

    bool is_dot(Action action, PagePoint to) const {
        return is_after_move && action == Action::draw && to == point;
    }

    void advance(Action action, PagePoint to) {
        mark += action == Action::move ? stroke_mark
                                       : (is_dot(action, to) ? dot_mark : distance(point, to));
        point = to;
        is_after_move = action == Action::move;
    }
};

}  // namespace plotd
