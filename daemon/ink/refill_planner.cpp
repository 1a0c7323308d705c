#include "plotd/daemon/ink/refill_planner.hpp"

#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd {

void RefillPlanner::select_pen(const Pen& pen) {
    release();
    used_ = pen.number == pen_.number ? used_ : 0;
    pen_ = pen;
    pen_.stops.refills = refills_;
    sink_.select_pen(pen_);
}

void RefillPlanner::draw(const Strokes& strokes) {
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        if (strokes.actions[i] == Action::move) {
            release();
            stroke_.move(strokes.points[i]);
        } else {
            draw_to(strokes.points[i]);
        }
    }
}

void RefillPlanner::draw_to(PagePoint point) {
    constexpr double rounding = 1e-6;
    budget_.check_gathered(stroke_.points().size(), "a stroke");
    PagePoint from = stroke_.points().back();
    const bool is_dot = stroke_.points().size() == 1 && from == point;
    if (used_ > 0 &&
        used_ + length_ + (is_dot ? dot_mark : distance(from, point)) > filling_ + rounding) {
        refill();
    }
    while (length_ + distance(from, point) > filling_ + rounding) {
        budget_.check();
        from = between(from, point, std::max(0.0, filling_ - length_) / distance(from, point));
        stroke_.draw(from);
        release();
        refill();
        stroke_.move(from);
    }
    length_ += is_dot ? dot_mark : distance(from, point);
    stroke_.draw(point);
}

void RefillPlanner::release() {
    stroke_.for_each_batch(budget_, [&](const Strokes& strokes) { sink_.draw(strokes); });
    stroke_.clear();
    used_ += std::exchange(length_, 0);
}

void RefillPlanner::refill() {
    used_ = 0;
    pen_.stops.refills = ++refills_;
    sink_.select_pen(pen_);
}

}  // namespace plotd
