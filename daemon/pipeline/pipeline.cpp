#include "plotd/daemon/pipeline/pipeline.hpp"

#include <fmt/format.h>

#include "plotd/daemon/pipeline/mesh_instance.hpp"

namespace plotd {
namespace {

constexpr std::uint64_t steps_a_command = 40;
constexpr std::uint64_t steps_a_curve = 40;
constexpr std::uint64_t steps_a_piece = 12;  // of a curve
constexpr std::uint64_t steps_a_vertex = 4;
constexpr std::uint64_t steps_a_corner = 24;  // of a shape

bool nearly_coincide(const Point& a, const Point& b) {
    const double size = std::abs(a.x) + std::abs(a.y) + std::abs(a.z);
    return a.w == b.w && std::hypot(a.x - b.x, a.y - b.y, a.z - b.z) <= 1e-9 * size;
}

Rect crop_of(const Rect& extent, const JobOptions& options) {
    const Rect area = extent.intersection(options.crop.value_or(extent));
    if (!area.has_area()) {
        throw OptionError("crop", "lies outside the page");
    }
    return area;
}

}  // namespace

Rect horizon_of(const JobOptions& options) {
    const Size own = options.own_page.value_or(Size{});
    const double far = std::max(1e7, 2 * (own.width + own.height));
    return {-far, -far, far, far};
}

Pipeline::Pipeline(Size page, const JobOptions& options, const Budget& budget, PictureSink& sink,
                   const std::optional<Layout>& layout, PenPlan pens)
    : options_(options),
      budget_(budget),
      camera_(page, layout ? horizon_of(options) : Rect::of(page), budget.limits().transform_stack),
      page_stage_(crop_of(camera_.view().viewport.area, options), layout, budget, sink),
      flattener_(options.tolerance, budget.limits().curve_pieces),
      projector_(options.clipper, options.hides_lines, budget,
                 [this](const Strokes& strokes) { page_stage_.draw(strokes); }),
      pens_(options_, std::move(pens)),
      outline_(budget) {
    const Pen first = pens_.select({});
    page_stage_.set_pen(first, pens_.is_wanted());
    page_stage_.set_viewport(camera_.view().viewport.area);
}

void Pipeline::run(const DrawingCommand& command) {
    budget_.spend(steps_a_command);
    std::visit([this](const auto& kind) { apply(kind); }, command);
}

void Pipeline::check_ended() const {
    if (shape_) {
        throw Error("a fill or a clip region was begun, but not ended");
    }
}

void Pipeline::apply(Close /*command*/) {
    current("close");
    go_to(Action::draw, *stroke_start_);
}

void Pipeline::apply(const Quadratic& curve) {
    draw_curves(std::array{curve.control, curve.to}, 2);
}

void Pipeline::apply(const Cubic& curve) {
    draw_curves(std::array{curve.first_control, curve.second_control, curve.to}, 3);
}

void Pipeline::apply(const Vertices& vertices) {
    if (vertices.size() == 0) {
        return;
    }
    if (vertices.moves.empty() || vertices.moves.front() != 0) {
        current("draw");
    }
    add(vertices, camera_.to_clip());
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
    budget_.spend(steps_a_curve * (controls.size() / degree) +
                  steps_a_piece * flattener_.pieces().size());
    static const ClipTransform already_in_clip_space;
    add(flattener_.pieces(), already_in_clip_space, true);
    vertices_ += flattener_.pieces().size();
    current_ = {controls.back(), camera_.model()};
}

void Pipeline::apply(const Arc& arc) {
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
    add(vertex, camera_.to_clip(anchor.model));
    current_ = anchor;
}

const Pipeline::Anchor& Pipeline::current(const char* command) const {
    if (!current_) {
        throw Error(std::string(command) + " needs a move before it, to say where it starts");
    }
    return *current_;
}

void Pipeline::add(const Vertices& vertices, const ClipTransform& transform, bool is_curve) {
    budget_.spend((shape_ ? steps_a_corner : steps_a_vertex) * vertices.size());
    if (shape_) {
        outline_.add(vertices, transform, is_curve);
    } else {
        projector_.add(vertices, transform, camera_.view());
    }
}

// What is drawn next starts with a move, from where the pen is.
void Pipeline::break_stroke(const char* command) {
    if (shape_) {
        throw Error(std::string(command) +
                    " cannot stand inside a fill or a clip region; end that first");
    }
    if (current_) {
        go_to(Action::move, *current_);
    }
}

void Pipeline::apply(const SelectPen& command) {
    const bool was_wanted = pens_.is_wanted();
    const Pen pen = pens_.select(command);
    if (pen != page_stage_.pen() || pens_.is_wanted() != was_wanted) {
        break_stroke("a change of pen");
        page_stage_.set_pen(pen, pens_.is_wanted());
    }
}

template <class Change>
void Pipeline::change_view(const Change& change) {
    camera_.apply(change);
    page_stage_.set_viewport(camera_.view().viewport.area);
    break_stroke("a change of view");
}

void Pipeline::apply(const Text& text) {
    break_stroke("text");
    apply(typesetter_.set(text, camera_.projection().rows[1][1] < 0).view());
}

void Pipeline::apply(const Frame& frame) {
    break_stroke("frame");
    page_stage_.frame(frame);
    budget_.begin_frame();
}

void Pipeline::begin_shape(Colour colour) {
    break_stroke("begin");
    outline_.begin(colour);
    current_.reset();
}

void Pipeline::apply(const BeginFill& command) {
    const BeginFill shown = pens_.appearance().colour
                                ? BeginFill{.rule = command.rule,
                                            .colour = pens_.appearance().colour,
                                            .is_see_through = command.is_see_through}
                                : command;
    checked_spacing(shown.hatching.spacing.value_or(1));
    textures_.find(shown.texture);
    if (shown.edges != BeginFill::Edges::none && !camera_.is_flat()) {
        throw Error("a fill's edges can be drawn only under the page projection");
    }
    begin_shape(shown.colour.value_or(page_stage_.pen().colour));
    shape_ = shown;
}

void Pipeline::apply(const BeginClip& command) {
    begin_shape({});
    shape_ = command;
}

void Pipeline::apply(EndShape /*command*/) {
    if (!shape_) {
        throw Error("no fill or clip region was begun");
    }
    const std::uint64_t clipped_before = outline_.clipped_shapes();
    Rings& rings = outline_.finish(camera_.view());
    if (const auto* const fill = std::get_if<BeginFill>(&*shape_)) {
        const FillPaint paint{.colour = fill->colour.value_or(page_stage_.pen().colour),
                              .pattern = fill->pattern,
                              .texture = textures_.find(fill->texture),
                              .has_vertex_colours = outline_.has_colours(),
                              .tests_depth = fill->depth.value_or(!camera_.is_flat()),
                              .hatching = fill->hatching.over(options_.ink.hatching),
                              .hatches = fill->hatches,
                              .is_see_through = fill->is_see_through};
        page_stage_.fill_shape(rings, *fill, paint,
                               {.is_whole = outline_.clipped_shapes() == clipped_before,
                                .gives_paper_edges = options_.draws_as_seen});
    } else {
        page_stage_.push_clip(rings, std::get<BeginClip>(*shape_));
    }
    shape_.reset();
    break_stroke("end");
}

void Pipeline::apply(const ChangeClip& command) {
    break_stroke("a change of the clip stack");
    page_stage_.apply(command);
}

void Pipeline::apply(const SetScissor& command) {
    break_stroke("scissor");
    page_stage_.apply(command);
}

void Pipeline::apply(const SetAttributes& command) {
    if (!shape_) {
        throw Error("only the vertices of a fill have attributes; send fill begin first");
    }
    if (!pens_.appearance().colour) {
        outline_.set(command);
    }
}

void Pipeline::apply(const SeedFill& command) {
    break_stroke("seed");
    const ClipPoint seed = ClipPoint::of(camera_.to_clip().matrix() * command.at);
    if (camera_.to_clip().is_remote(command.at) ||
        classify(seed, camera_.view().planes).outcode != 0) {
        throw Error("the seed lies out of view");
    }
    page_stage_.seed(camera_.view().viewport.project(seed), command);
}

void Pipeline::apply(const DefineMesh& command) {
    constexpr std::size_t size_of_empty_mesh = 16;
    const auto [entry, is_new] = meshes_.try_emplace(command.number);
    Mesh& mesh = entry->second;
    if (is_new) {
        size_of_meshes_ += size_of_empty_mesh;
    } else if (!command.appends) {
        size_of_meshes_ -= std::exchange(mesh, {}).size();
    }
    size_of_meshes_ += command.positions.size() / 3 + command.indices.size();
    if (size_of_meshes_ > budget_.limits().gathered_vertices) {
        throw Error(fmt::format("the meshes pass the limit gathered-vertices = {}",
                                budget_.limits().gathered_vertices));
    }
    budget_.keep(sizeof(double) * (command.positions.size() + command.indices.size()));
    mesh.append(command, budget_);
}

void Pipeline::apply(const DrawMesh& command) {
    const auto found = meshes_.find(command.number);
    if (found == meshes_.end()) {
        throw Error(fmt::format("mesh {} has not been defined", command.number));
    }
    if (command.crease < 0 || command.crease > 180) {
        throw Error(fmt::format("a crease is from 0 to 180 degrees, not {}", command.crease));
    }
    break_stroke("a mesh");
    clipped_of_meshes_ +=
        draw_instance(found->second, command, camera_, options_, budget_, page_stage_);
    vertices_ += found->second.points().size();
}

std::uint64_t Pipeline::clipped_segments() const {
    return clipped_of_meshes_ + projector_.clipped_segments() + outline_.clipped_shapes() +
           page_stage_.clipped_segments();
}

}  // namespace plotd
