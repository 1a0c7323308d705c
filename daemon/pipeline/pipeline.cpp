#include "plotd/daemon/pipeline/pipeline.hpp"

namespace plotd {
namespace {

bool nearly_coincide(const Point& a, const Point& b) {
    const double size = std::abs(a.x) + std::abs(a.y) + std::abs(a.z);
    return a.w == b.w && std::hypot(a.x - b.x, a.y - b.y, a.z - b.z) <= 1e-9 * size;
}

}  // namespace

Pipeline::Pipeline(Size page, const JobOptions& options, const Limits& limits, PageSink& sink,
                   const std::optional<Rect>& extent)
    : sink_(sink),
      area_(extent.value_or(Rect::of(page))),
      camera_(page, area_, limits.transform_stack),
      flattener_(options.tolerance, limits.curve_pieces),
      projector_(make_clipper(options.clipper), [this](const Strokes& s) { deliver(s); }),
      pens_(options.speed),
      pen_(pens_.select({})) {
    area_ = area_.intersection(options.crop.value_or(area_));
    if (!area_.has_area()) {
        throw OptionError("crop", "lies outside the page");
    }
    view_changed();
}

void Pipeline::run(const DrawingCommand& command) {
    const auto change_view = [&](const auto& change) {
        camera_.apply(change);
        view_changed();
    };
    std::visit(Overloaded{
                   [&](const Vertices& vertices) { draw(vertices); },
                   [&](const Arc& arc) { draw(arc); },
                   [&](const Quadratic& c) {
                       draw_curves(std::array{c.control, c.to}, 2);
                   },
                   [&](const Cubic& c) {
                       draw_curves(std::array{c.first_control, c.second_control, c.to}, 3);
                   },
                   [&](const Close&) {
                       current("close");
                       go_to(Action::draw, *stroke_start_);
                   },
                   [&](const SelectPen& pen) { select(pen); },
                   [&](const Frame& frame) {
                       sink_.frame(frame);
                       break_stroke();
                   },
                   [&](const SetProjection& projection) { change_view(projection); },
                   [&](const SetViewport& viewport) { change_view(viewport); },
                   [&](const auto& model_change) { camera_.apply(model_change); },
               },
               command);
}

void Pipeline::draw(const Vertices& vertices) {
    if (vertices.size() == 0) {
        return;
    }
    if (vertices.moves.empty() || vertices.moves.front() != 0) {
        current("draw");
    }
    projector_.add(vertices, camera_.to_clip(), camera_.view());
    vertices_ += vertices.size();
    current_ = {vertices[vertices.size() - 1], camera_.model()};
    if (!vertices.moves.empty()) {
        stroke_start_ = {vertices[vertices.moves.back()], camera_.model()};
    }
}

// `controls` are those of one curve after another, each starting where the last ended.
void Pipeline::draw_curves(std::span<const Point> controls, std::size_t degree) {
    const Anchor& start = current("a curve");
    std::array<SourcePoint, 4> curve{{{start.point, camera_.to_clip(start.model).matrix()}}};
    flattener_.clear();
    for (std::size_t i = 0; i < controls.size(); ++i) {
        curve[i % degree + 1] = {controls[i], camera_.to_clip().matrix()};
        if (i % degree + 1 == degree) {
            flattener_.add(std::span(curve).first(degree + 1), camera_.view());
            curve[0] = curve[degree];
        }
    }
    static const ClipTransform already_in_clip_space;
    projector_.add(flattener_.pieces(), already_in_clip_space, camera_.view());
    vertices_ += flattener_.pieces().size();
    current_ = {controls.back(), camera_.model()};
}

void Pipeline::draw(const Arc& arc) {
    const std::vector<Point> controls = arc_controls(arc);
    const Anchor start{controls.front(), camera_.model()};
    if (!arc.joined) {
        go_to(Action::move, start);
        stroke_start_ = start;
    } else if (const Anchor& pen = current("a joined arc");
               pen.model != start.model || !nearly_coincide(pen.point, start.point)) {
        go_to(Action::draw, start);
    }
    draw_curves(std::span(controls).subspan(1), 2);
}

void Pipeline::go_to(Action action, const Anchor& anchor) {
    const std::array numbers{anchor.point.x, anchor.point.y, anchor.point.z, anchor.point.w};
    const std::array<std::uint32_t, 1> first{0};
    const Vertices vertex{4, numbers, std::span(first).first(action == Action::move ? 1 : 0)};
    projector_.add(vertex, camera_.to_clip(anchor.model), camera_.view());
    current_ = anchor;
}

const Pipeline::Anchor& Pipeline::current(const char* command) const {
    if (!current_) {
        throw Error(std::string(command) + " needs a move before it, to say where it starts");
    }
    return *current_;
}

void Pipeline::select(const SelectPen& command) {
    const Pen& pen = pens_.select(command);
    if (pen != std::exchange(pen_, pen)) {
        break_stroke();
    }
}

// What is drawn next starts with a move, from where the pen is.
void Pipeline::break_stroke() {
    if (current_) {
        go_to(Action::move, *current_);
    }
}

void Pipeline::view_changed() {
    cropped_ += window_ ? window_->clipped_segments() : 0;
    window_.reset();
    if (!area_.contains(camera_.view().viewport.area)) {
        window_.emplace(area_);
    }
    break_stroke();
}

// A pen that draws nothing visible is never taken up.
void Pipeline::deliver(const Strokes& strokes) {
    const Strokes visible = window_ ? window_->clip(strokes) : strokes;
    if (visible.size() == 0) {
        return;
    }
    if (delivered_pen_ != pen_) {
        sink_.select_pen(pen_);
        delivered_pen_ = pen_;
    }
    sink_.draw(visible);
}

std::uint64_t Pipeline::clipped_segments() const {
    return projector_.clipped_segments() + cropped_ + (window_ ? window_->clipped_segments() : 0);
}

}  // namespace plotd
