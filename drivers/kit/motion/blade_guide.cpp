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

std::optional<Rect> precut_area(double offset, const Rect& bounds, const Rect& area) {
    const double side = precut_leg * offset;
    const double clearance = 1 + 2 * offset;
    const double left = bounds.left - clearance - side;
    const double top = bounds.top - clearance - side;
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
        add(Action::draw, step.to, step.mark, 1);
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
    add(Action::move, tip_.to, tip_.mark, 1);
}

void BladeGuide::swing_to(double heading) {
    const double from = *heading_;
    const double turn = std::remainder(heading - from, 2 * std::numbers::pi);
    const int chords = std::abs(turn) * offset_ < least_swing
                           ? 0
                           : static_cast<int>(std::ceil(std::abs(turn) / largest_swing));
    for (int chord = 1; chord <= chords; ++chord) {
        heading_ = from + turn * chord / chords;
        // Where the swing ends decides the start of the next cut. Before that, only the tip
        // matters.
        add(Action::draw, tip_.to, tip_.mark, chord < chords ? 0.1 : 3);
    }
    heading_ = heading;
}

void BladeGuide::add(Action action, PagePoint tip, Mark mark, double holder_weight) {
    const PagePoint lead{offset_ * std::cos(*heading_), offset_ * std::sin(*heading_)};
    PagePoint holder{tip.x + lead.x, tip.y + lead.y};
    if (grid_.pitch > 0) {
        if (action == Action::move) {
            holder_ = holder;
            true_tip_ = tip;
        }
        holder = onto_grid(holder, tip, holder_weight);
        true_tip_ = action == Action::move ? PagePoint{holder.x - lead.x, holder.y - lead.y}
                                           : tip_pulled_to(holder);
        holder_ = holder;
    }
    steps_.push_back({action, holder, mark});
}

// Plain rounding adds up over a swing, and on an HP-GL cutter takes the tip 0.025 mm astray. So of
// the nine nearest places, this takes the one that is best for both the tip and the holder.
PagePoint BladeGuide::onto_grid(PagePoint holder, PagePoint tip, double holder_weight) const {
    const double column = std::round((holder.x - grid_.origin.x) / grid_.pitch);
    const double row = std::round((holder.y - grid_.origin.y) / grid_.pitch);
    PagePoint best = holder;
    double least = std::numeric_limits<double>::infinity();
    for (const double dx : {0, -1, 1}) {
        for (const double dy : {0, -1, 1}) {
            const PagePoint place{grid_.origin.x + (column + dx) * grid_.pitch,
                                  grid_.origin.y + (row + dy) * grid_.pitch};
            const double cost = squared_distance(tip_pulled_to(place), tip) +
                                holder_weight * squared_distance(place, holder);
            if (cost < least) {
                least = cost;
                best = place;
            }
        }
    }
    return best;
}

// The tip follows a tractrix, on which the tangent of half its angle to the path decays with
// distance.
PagePoint BladeGuide::tip_pulled_to(PagePoint holder) const {
    const double path = std::atan2(holder.y - holder_.y, holder.x - holder_.x);
    const double blade = std::atan2(holder_.y - true_tip_.y, holder_.x - true_tip_.x);
    const double decay = std::exp(-distance(holder_, holder) / offset_);
    const double heading = path + 2 * std::atan(std::tan((blade - path) / 2) * decay);
    return {holder.x - offset_ * std::cos(heading), holder.y - offset_ * std::sin(heading)};
}

}  // namespace plotd
