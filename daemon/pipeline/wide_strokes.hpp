// Gathers strokes before they are clipped, and turns them into the rings of a fill.
#pragma once

#include "plotd/daemon/pipeline/flatten.hpp"
#include "plotd/daemon/pipeline/stroker.hpp"
#include "plotd/daemon/pipeline/transform.hpp"

namespace plotd {

// For a flat view. Lengths are millimetres on the page, before any layout.
class WideStrokes {
public:
    // `nib` takes a circle of radius 1 to the shape that is swept along the strokes.
    WideStrokes(const Viewport& viewport, const Matrix& nib, const StrokeShape& shape,
                double tolerance, const Budget& budget);

    // The first vertex after finish_stroke() is a move.
    void add(const Vertices& vertices, const ClipTransform& transform);
    void add_curve(std::span<const SourcePoint> controls);

    void finish_stroke();

    // Those of the finished strokes, in clip space.
    std::size_t corners() const { return rings_.points().size(); }
    void take_rings(const std::function<void(const Vertices&)>& receive);

private:
    PagePoint in_nib_units(const Point& in_clip_space) const;
    void draw(PagePoint to, bool is_smooth);

    Viewport viewport_;
    Matrix nib_;
    Matrix from_page_;
    StrokeShape shape_;
    double tolerance_;  // in the nib's units
    Budget budget_;
    View wider_view_;  // a curve that runs just outside the view can still show in it
    Flattener flattener_;
    std::vector<Knot> knots_;
    bool has_drawn_ = false;
    Paths rings_;
};

}  // namespace plotd
