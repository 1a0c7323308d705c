// Leads a drag knife's holder so that its trailing tip follows the drawing.
#pragma once

#include <vector>

#include "plotd/drivers/kit/motion/desk.hpp"
#include "plotd/drivers/kit/motion/step_queue.hpp"

namespace plotd {

// Where a blade of this offset can be turned to a known heading, by a small cut in waste material.
// It is beside the drawing's `bounds`, and within `area`. Nothing if there is no room.
std::optional<Rect> precut_area(double offset, const Rect& bounds, const Rect& area);

inline constexpr const char* no_precut_warning =
    "there is no room beside the drawing to turn the blade, so its first cut may start crooked";

class BladeGuide {
public:
    BladeGuide(double offset, std::optional<Rect> precut, UnitGrid grid)
        : offset_(offset), precut_(precut), grid_(grid) {}

    // The blade may have been turned or changed, so the next cut starts with the precut.
    void forget_heading() { heading_.reset(); }

    // The holder's steps for this step of the tip. They are valid until the next call.
    const std::vector<Step>& lead(const Step& step);

private:
    void lower(double heading);
    void swing_to(double heading);
    void add(Action action, PagePoint tip, Mark mark, double holder_weight);
    PagePoint onto_grid(PagePoint holder, PagePoint tip, double holder_weight) const;
    PagePoint tip_pulled_to(PagePoint holder) const;

    double offset_;
    std::optional<Rect> precut_;
    UnitGrid grid_;
    std::optional<double> heading_;  // in radians; a lifted blade keeps it
    Step tip_{};
    PagePoint holder_;
    PagePoint true_tip_;  // as the steps on the grid have left it
    std::vector<Step> steps_;
};

}  // namespace plotd
