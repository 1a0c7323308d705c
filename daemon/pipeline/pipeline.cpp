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

// In mm. A pen that is to stay inside an area needs its outline far more exactly than a line.
constexpr double fine_tolerance = 0.002;

// As a share of a capital's height.
constexpr double stem_of_cut_letters = 0.15;

// Opaque wide strokes are passed on in fills of about so many corners.
constexpr std::size_t corners_in_a_batch = 400;

double tolerance_for_areas(const JobOptions& options, double magnification) {
    const bool is_fine = options.ink.composes() || options.ink.fill == FillStyle::hatch;
    const double given = options.tolerance;
    return is_fine ? std::clamp(fine_tolerance / magnification, given / 10, given) : given;
}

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
      area_tolerance_(tolerance_for_areas(options, pens.magnification)),
      area_flattener_(area_tolerance_, budget.limits().curve_pieces),
      projector_(options.clipper, options.hides_lines, budget,
                 [this](const Strokes& strokes) { page_stage_.draw(strokes); }),
      looks_(options_.ink, layout ? layout->matrix : Matrix{}, pens.magnification),
      pens_(options_, std::move(pens)),
      outline_(budget) {
    const Pen first = pens_.select({});
    page_stage_.set_pen(first, pens_.is_wanted());
    page_stage_.set_viewport(camera_.view().viewport.area);
}

void Pipeline::run(const DrawingCommand& command) {
    if (!looks_.takes(command)) {
        return;
    }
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
    Flattener& flattener = shape_ ? area_flattener_ : flattener_;
    flattener.clear();
    for (std::size_t i = 0; i < controls.size(); ++i) {
        curve[i % degree + 1] = {controls[i], camera_.to_clip().matrix()};
        if (i % degree + 1 == degree) {
            flattener.add(std::span(curve).first(degree + 1), camera_.view());
            if (wide_strokes_ && !shape_) {
                wide_strokes_->add_curve(std::span(curve).first(degree + 1));
            }
            curve[0] = curve[degree];
        }
    }
    budget_.spend(steps_a_curve * (controls.size() / degree) +
                  steps_a_piece * flattener.pieces().size());
    static const ClipTransform already_in_clip_space;
    add(flattener.pieces(), already_in_clip_space, true);
    vertices_ += flattener.pieces().size();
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
        return outline_.add(vertices, transform, is_curve);
    }
    if (stroke_role_.is_line) {
        projector_.add(vertices, transform, camera_.view());
    }
    if (wide_strokes_ && !is_curve) {
        wide_strokes_->add(vertices, transform);
        if (wide_strokes_->corners() > corners_in_a_batch && !stroke_role_.paint->is_see_through) {
            fill_wide_strokes();
        }
    }
}

void Pipeline::fill_wide_strokes() {
    static const ClipTransform already_in_clip_space;
    outline_.begin({});
    wide_strokes_->take_rings([&](const Vertices& ring) {
        budget_.spend(steps_a_corner * ring.size());
        outline_.add(ring, already_in_clip_space, false);
    });
    page_stage_.fill(outline_.finish(camera_.view()), FillRule::nonzero, *stroke_role_.paint);
}

void Pipeline::finish_strokes() {
    if (wide_strokes_ && !shape_) {
        wide_strokes_->finish_stroke();
        if (wide_strokes_->corners() != 0) {
            fill_wide_strokes();
        }
    }
}

// Call finish_strokes() before whatever changes the role, and break_stroke() after this.
void Pipeline::choose_stroke_role() {
    if (!options_.ink.shows_appearance()) {
        return;
    }
    stroke_role_ = looks_.role_of_strokes(page_stage_.pen(), camera_.is_flat());
    wide_strokes_.reset();
    if (stroke_role_.paint) {
        wide_strokes_.emplace(camera_.view().viewport, stroke_role_.nib, stroke_role_.shape,
                              area_tolerance_, budget_);
    }
}

// What is drawn next starts with a move, from where the pen is.
void Pipeline::break_stroke(const char* command) {
    if (shape_) {
        throw Error(std::string(command) +
                    " cannot stand inside a fill or a clip region; end that first");
    }
    finish_strokes();
    if (current_) {
        go_to(Action::move, *current_);
    }
}

void Pipeline::apply(const SelectPen& command) {
    const bool was_wanted = pens_.is_wanted();
    const Pen pen = pens_.select(command);
    if (pen != page_stage_.pen() || pens_.is_wanted() != was_wanted) {
        finish_strokes();
        page_stage_.set_pen(pen, pens_.is_wanted());
        choose_stroke_role();
        break_stroke("a change of pen");
    }
}

void Pipeline::apply(const Appearance& command) {
    finish_strokes();
    looks_.set(command, camera_);
    apply(
        pens_.paint_with(looks_.painted_colour(), looks_.painted_width(), looks_.look_of_slits()));
    choose_stroke_role();
    break_stroke("an appearance");
}

template <class Change>
void Pipeline::change_view(const Change& change) {
    finish_strokes();
    camera_.apply(change);
    page_stage_.set_viewport(camera_.view().viewport.area);
    choose_stroke_role();
    break_stroke("a change of view");
}

// Letters of single strokes cannot be peeled, so for a cutter they get a width.
void Pipeline::apply(const Text& text) {
    break_stroke("text");
    const Appearance before = looks_.appearance();
    const bool is_widened = options_.ink.welds() && !before.width && text.size > 0;
    if (is_widened) {
        apply(Appearance{.colour = before.colour, .width = stem_of_cut_letters * text.size});
    }
    apply(typesetter_.set(text, camera_.projection().rows[1][1] < 0).view());
    if (is_widened) {
        apply(before);
    }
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
    const BeginFill shown = looks_.adapted(command, camera_.is_flat());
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
        end_fill(*fill, rings, outline_.clipped_shapes() == clipped_before);
    } else {
        page_stage_.push_clip(rings, std::get<BeginClip>(*shape_));
    }
    shape_.reset();
    break_stroke("end");
}

void Pipeline::end_fill(const BeginFill& fill, Rings& rings, bool is_whole) {
    const Pen& pen = page_stage_.pen();
    const FillPaint own{.colour = fill.colour.value_or(pen.colour),
                        .pattern = fill.pattern,
                        .texture = textures_.find(fill.texture),
                        .has_vertex_colours = outline_.has_colours(),
                        .tests_depth = fill.depth.value_or(!camera_.is_flat()),
                        .hatching = fill.hatching.over(options_.ink.hatching_for(pen.number)),
                        .hatches = fill.hatches,
                        .is_see_through = fill.is_see_through};
    const FillPaint paint = looks_.paint_for(fill, own, pen, page_stage_.is_clipped());
    if (looks_.is_area(fill) && !paint.tests_depth) {
        page_stage_.fill(rings, fill.rule, paint);
        return choose_stroke_role();
    }
    page_stage_.fill_shape(rings, fill, paint,
                           {.is_whole = is_whole, .gives_paper_edges = options_.draws_as_seen});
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
    if (!looks_.has_colour()) {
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
