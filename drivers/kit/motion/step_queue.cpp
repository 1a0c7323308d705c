#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd {

StepQueue StepQueue::closed() {
    StepQueue queue;
    queue.close();
    return queue;
}

StepQueue StepQueue::travel_to(PagePoint point) {
    StepQueue queue = closed();
    queue.add({Action::move, point, 0});
    return queue;
}

PagePoint StepQueue::proven_position() const {
    if (in_flight_.empty() || in_flight_.front().action == Action::move) {
        return flight_start_;
    }
    const Step& step = in_flight_.front();
    const double length = distance(flight_start_, step.to);
    const double left = step.mark - proven_;
    return left < length ? between(step.to, flight_start_, left / length) : flight_start_;
}

std::vector<Step> StepQueue::take_back_strokes() {
    const auto first = std::ranges::find(waiting_, Action::move, &Step::action);
    std::vector<Step> steps(first, waiting_.end());
    waiting_.erase(first, waiting_.end());
    return steps;
}

Step StepQueue::take(double longest) {
    Step step = waiting_.front();
    const double length = distance(position_, step.to);
    if (length > longest) {
        const double share = 1 / std::ceil(length / longest);
        step.to = between(position_, step.to, share);
        step.mark -= step.action == Action::draw ? length * (1 - share) : 0;
    } else {
        waiting_.pop_front();
    }
    position_ = step.to;
    in_flight_.push_back(step);
    return step;
}

// A move has the same mark as the draw before it. So a step is known to be complete only when a
// greater mark has been proven.
void StepQueue::prove(Mark mark) {
    proven_ = std::max(proven_, mark);
    while (!in_flight_.empty() && in_flight_.front().mark < proven_) {
        flight_start_ = in_flight_.front().to;
        in_flight_.pop_front();
    }
}

void StepQueue::prove_position(PagePoint pen, double tolerance) {
    PagePoint from = flight_start_;
    Mark before = proven_;
    for (const Step& step : in_flight_) {
        const PagePoint nearest = nearest_on_segment(pen, from, step.to);
        if (distance(nearest, pen) <= tolerance) {
            const Mark reached = step.mark - distance(nearest, step.to) - tolerance;
            prove(step.action == Action::draw ? std::max(before, reached) : before);
            return;
        }
        from = step.to;
        before = step.mark;
    }
}

}  // namespace plotd
