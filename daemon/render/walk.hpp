// The one walk over a toolpath: it cuts the strokes to a device's reach, leads a blade, puts the
// steps where the page lies, and times them.
#pragma once

#include "plotd/daemon/clip/clip_space.hpp"
#include "plotd/daemon/render/figures.hpp"
#include "plotd/daemon/render/frozen_placement.hpp"
#include "plotd/daemon/render/pen_overrides.hpp"
#include "plotd/daemon/render/toolpath_cursor.hpp"
#include "plotd/drivers/kit/motion/blade_guide.hpp"
#include "plotd/drivers/kit/motion/estimator.hpp"

namespace plotd {

// Where and how a toolpath is to be drawn.
struct Course {
    PageMapping mapping;
    std::optional<PlotterTraits> plotter;
    std::optional<MotionModel> motion;  // without one, the walk is not timed
    PenOverrides overrides;

    // The pen as this device will use it.
    Pen pen_for(const Pen& given) const {
        return overrides.applied_to(tuned(given, plotter && plotter->is_axidraw));
    }
};

// Marks are counted before the cut, so they mean the same whatever the reach.
class Walk {
public:
    // A blade's precut keeps clear of the drawing's `bounds`. The ink before `start` is skipped.
    Walk(Course course, const Rect& bounds, Mark start = 0);

    // For a toolpath that is entered in its middle.
    void jump_to(const ToolpathCursor& cursor) { cursor_ = cursor; }

    void select_pen(const Pen& pen);

    struct Stretch {
        std::optional<Pen> pen;  // if it is another than that of the last step
        std::vector<Step> steps;
    };

    // Valid until the next call. The walk's first step is a move.
    const Stretch& follow(const Strokes& strokes);

    // Adds the time of the last moves, and of the way home.
    void finish();

    Cut cut() const;
    const std::optional<Estimator>& timer() const { return timer_; }

private:
    void add_segment(PagePoint from, PagePoint to, bool is_dot);
    void take_up_pen();
    void add_step(const Step& step);

    Course course_;
    Viewport reach_;
    Mark start_;
    std::optional<BladeGuide> blade_;
    std::optional<Estimator> timer_;
    std::optional<Pen> pen_;
    bool is_pen_new_ = false;  // it has had no step yet
    std::uint32_t last_pen_number_ = 0;
    ToolpathCursor cursor_;
    bool is_connected_ = false;  // the last step ended at the cursor, with the pen down
    Mark last_mark_;
    bool has_steps_ = false;
    Cut cut_;
    Stretch stretch_;
};

}  // namespace plotd
