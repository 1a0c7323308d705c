// One job's way from drawing commands to visible strokes: transform, flatten, clip, divide, crop.
#pragma once

#include "plotd/daemon/pipeline/camera.hpp"
#include "plotd/daemon/pipeline/flatten.hpp"
#include "plotd/daemon/pipeline/pen_rack.hpp"
#include "plotd/daemon/pipeline/projector.hpp"
#include "plotd/daemon/pipeline/window.hpp"
#include "plotd/protocol/job_options.hpp"
#include "plotd/protocol/limits.hpp"

namespace plotd {

// It streams: its memory does not grow with the drawing.
class Pipeline {
public:
    // `extent` takes the place of the page's edges, for a drawing that is still to be laid out.
    Pipeline(Size page, const JobOptions& options, const Limits& limits, PageSink& sink,
             const std::optional<Rect>& extent = std::nullopt);

    // The sink has all that the command drew when this returns. A command that is refused with an
    // Error is the last that may be run.
    void run(const DrawingCommand& command);

    std::uint64_t vertices() const { return vertices_; }
    std::uint64_t clipped_segments() const;

private:
    // A point stays where it was put, whatever becomes of the model transform afterwards.
    struct Anchor {
        Point point;
        Matrix model;
    };

    void draw(const Vertices& vertices);
    void draw_curves(std::span<const Point> controls, std::size_t degree);
    void draw(const Arc& arc);
    void go_to(Action action, const Anchor& anchor);
    const Anchor& current(const char* command) const;
    void select(const SelectPen& command);
    void break_stroke();
    void view_changed();
    void deliver(const Strokes& strokes);

    PageSink& sink_;
    Rect area_;  // the page, less what is cropped
    Camera camera_;
    Flattener flattener_;
    Projector projector_;
    std::optional<Window> window_;  // where the viewport reaches beyond the area
    PenRack pens_;
    Pen pen_;
    std::optional<Pen> delivered_pen_;
    std::optional<Anchor> current_;
    std::optional<Anchor> stroke_start_;
    std::uint64_t vertices_ = 0;
    std::uint64_t cropped_ = 0;
};

}  // namespace plotd
