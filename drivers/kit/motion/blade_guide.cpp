#include "plotd/drivers/kit/motion/blade_guide.hpp"

#include <numbers>

namespace plotd {
namespace {

// In blade offsets. A blade's angle to its path shrinks by a factor of e with each.
constexpr double precut_leg = 8;

// With this much of a swing to a chord, the tip strays by under a hundredth of the offset.
constexpr double largest_swing = std::numbers::pi / 12;

// A holder that would move less than this, in mm, just heads for the end of the next segment.
constexpr double least_swing = 0.002;

}  // namespace

std::optional<Rect> precut_area(double offset, const Rect& bounds,
                                std::initializer_list<Rect> areas) {
    const double side = precut_leg * offset;
    const double clearance = 1 + 2 * offset;
    const double left = bounds.left - clearance - side;
    const double top = bounds.top - clearance - side;
    for (const Rect& area : areas) {
        const Rect room = area.grown(-offset);
        const double x = std::max(bounds.left, room.left);
        const double y = std::max(bounds.top, room.top);
        for (const PagePoint corner :
             {PagePoint{left, y}, PagePoint{x, top}, PagePoint{bounds.right + clearance, y},
              PagePoint{x, bounds.bottom + clearance}}) {
            const Rect square{corner.x, corner.y, corner.x + side, corner.y + side};
            if (room.contains(square)) {
                return square;
            }
        }
    }
    return std::nullopt;
}

const std::vector<Step>& BladeGuide::lead(const Step& step) {
    steps_.clear();
    if (step.action == Action::draw) {
        const bool has_length = distance(tip_.to, step.to) > 1e-9;
        const double heading = has_length ? std::atan2(step.to.y - tip_.to.y, step.to.x - tip_.to.x)
                                          : heading_.value_or(0);
        if (tip_.action == Action::move || !heading_) {
            lower(heading);
        }
        swing_to(heading);
        add(Action::draw, step.to, step.mark);
    }
    tip_ = step;
    return steps_;
}

// The precut has a corner, because a blade that is pushed straight backwards does not turn.
void BladeGuide::lower(double heading) {
    if (!heading_ && precut_) {
        steps_.push_back({Action::move, {precut_->left, precut_->top}, tip_.mark});
        steps_.push_back({Action::draw, {precut_->left, precut_->bottom}, tip_.mark});
        steps_.push_back({Action::draw, {precut_->right, precut_->bottom}, tip_.mark});
        heading_ = 0;
    }
    heading_ = heading_.value_or(heading);
    add(Action::move, tip_.to, tip_.mark);
}

void BladeGuide::swing_to(double heading) {
    const double from = *heading_;
    const double turn = std::remainder(heading - from, 2 * std::numbers::pi);
    const int chords = std::abs(turn) * offset_ < least_swing
                           ? 0
                           : static_cast<int>(std::ceil(std::abs(turn) / largest_swing));
    for (int chord = 1; chord <= chords; ++chord) {
        heading_ = from + turn * chord / chords;
        add(Action::draw, tip_.to, tip_.mark);
    }
    heading_ = heading;
}

void BladeGuide::add(Action action, PagePoint tip, Mark mark) {
    steps_.push_back(
        {action,
         {tip.x + offset_ * std::cos(*heading_), tip.y + offset_ * std::sin(*heading_)},
         mark});
}

}  // namespace plotd
