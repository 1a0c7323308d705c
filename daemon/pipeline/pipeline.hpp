// One job's way from drawing commands to what is visible: transform, flatten, clip, divide, crop.
#pragma once

#include "plotd/daemon/mesh/mesh.hpp"
#include "plotd/daemon/pipeline/camera.hpp"
#include "plotd/daemon/pipeline/flatten.hpp"
#include "plotd/daemon/pipeline/looks.hpp"
#include "plotd/daemon/pipeline/outline.hpp"
#include "plotd/daemon/pipeline/page_stage.hpp"
#include "plotd/daemon/pipeline/pen_rack.hpp"
#include "plotd/daemon/pipeline/projector.hpp"
#include "plotd/daemon/pipeline/textures.hpp"
#include "plotd/daemon/pipeline/typesetter.hpp"
#include "plotd/daemon/pipeline/wide_strokes.hpp"
#include "plotd/protocol/budget.hpp"
#include "plotd/protocol/job_options.hpp"

namespace plotd {

// A drawing that is to be laid out may lie off the page, but only within this area.
Rect horizon_of(const JobOptions& options);

// The pipeline streams: its memory grows with the largest shape, but not with the drawing.
class Pipeline {
public:
    // With a layout, the drawing is cut to the page only after it has been laid out.
    Pipeline(Size page, const JobOptions& options, const Budget& budget, PictureSink& sink,
             const std::optional<Layout>& layout = std::nullopt, PenPlan pens = {});

    // When this returns, the sink has everything that the command drew, but for wide strokes. After
    // it has thrown an Error, no more commands may be run.
    void run(const DrawingCommand& command);

    // Passes on the wide strokes so far. Call it after the last command.
    void finish_strokes();

    // Throws Error if a shape was begun and not ended.
    void check_ended() const;

    std::vector<std::string> warnings() const { return typesetter_.warnings(); }
    std::uint64_t vertices() const { return vertices_; }
    std::uint64_t clipped_segments() const;
    Colour paper() const { return looks_.paper(); }
    const Rect& left_out() const { return page_stage_.left_out(); }

private:
    // A point stays where it was put, whatever becomes of the model transform afterwards.
    struct Anchor {
        Point point;
        Matrix model;
    };

    void apply(const Vertices& vertices);
    void apply(Close command);
    void apply(const Quadratic& curve);
    void apply(const Cubic& curve);
    void apply(const Arc& arc);
    void apply(const SelectPen& command);
    void apply(const Appearance& command);
    void apply(const SetProjection& command) { change_view(command); }
    void apply(const SetViewport& command) { change_view(command); }
    void apply(const Transform& command) { camera_.apply(command); }
    void apply(PushTransform command) { camera_.apply(command); }
    void apply(PopTransform command) { camera_.apply(command); }
    void apply(ResetTransform command) { camera_.apply(command); }
    void apply(const Text& text);
    void apply(const Frame& frame);
    void apply(const BeginFill& command);
    void apply(const BeginClip& command);
    void apply(EndShape command);
    void apply(const ChangeClip& command);
    void apply(const SetScissor& command);
    void apply(const SetAttributes& command);
    void apply(const DefineTexture& command) { textures_.define(command); }
    void apply(const SeedFill& command);
    void apply(const DefineMesh& command);
    void apply(const DrawMesh& command);

    template <class Change>
    void change_view(const Change& change);
    void draw_curves(std::span<const Point> controls, std::size_t degree);
    void go_to(Action action, const Anchor& anchor);
    void add(const Vertices& vertices, const ClipTransform& transform, bool is_curve = false);
    const Anchor& current(const char* command) const;
    void break_stroke(const char* command);
    void choose_stroke_role();
    void fill_wide_strokes();
    void end_fill(const BeginFill& fill, Rings& rings, bool is_whole);
    void begin_shape(Colour colour);

    JobOptions options_;
    Budget budget_;
    Camera camera_;
    PageStage page_stage_;
    Flattener flattener_;
    double area_tolerance_;
    Flattener area_flattener_;
    Projector projector_;
    Looks looks_;
    StrokeRole stroke_role_;
    std::optional<WideStrokes> wide_strokes_;  // for a role with a paint
    PenRack pens_;
    Typesetter typesetter_;
    Textures textures_;
    std::map<std::uint32_t, Mesh> meshes_;
    std::size_t size_of_meshes_ = 0;
    std::uint64_t clipped_of_meshes_ = 0;
    Outline outline_;
    std::optional<std::variant<BeginFill, BeginClip>> shape_;  // between its begin and its end

    std::optional<Anchor> current_;
    std::optional<Anchor> stroke_start_;
    std::uint64_t vertices_ = 0;
};

}  // namespace plotd
