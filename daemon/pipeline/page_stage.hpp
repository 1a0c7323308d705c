// Where projected geometry is cropped, laid out on the page, cut to the clip regions and passed on.
#pragma once

#include "plotd/daemon/clip/polygon_clipper.hpp"
#include "plotd/daemon/clip/rect_clipper.hpp"
#include "plotd/daemon/clip/segment_splitter.hpp"
#include "plotd/daemon/pipeline/clip_stack.hpp"
#include "plotd/drivers/kit/fill/sinks.hpp"
#include "plotd/protocol/geometry/matrix.hpp"

namespace plotd {

// How a drawing is moved on to its page.
struct Layout {
    Matrix matrix;               // affine, in x and y
    Rect area;                   // whatever lands outside this area is cut
    std::optional<Rect> fitted;  // what the drawing is made to fill, if not that area

    PagePoint operator()(PagePoint p) const {
        const auto& m = matrix.rows;
        const PagePoint placed{m[0][0] * p.x + m[0][1] * p.y + m[0][3],
                               m[1][0] * p.x + m[1][1] * p.y + m[1][3]};

        // What was fitted to an area must not leave it by rounding.
        const Rect& box = fitted ? *fitted : area;
        return box.grown(1e-6).contains(placed)
                   ? PagePoint{std::clamp(placed.x, box.left, box.right),
                               std::clamp(placed.y, box.top, box.bottom)}
                   : placed;
    }
};

// After any change, and after anything but strokes, the next strokes must start with a move.
class PageStage {
public:
    // `crop` comes before the layout.
    PageStage(const Rect& crop, const std::optional<Layout>& layout, const Budget& budget,
              PictureSink& sink);

    void set_viewport(const Rect& area);

    // A pen that draws nothing visible is never passed to the sink.
    void set_pen(const Pen& pen, bool is_wanted) {
        pen_ = pen;
        is_pen_wanted_ = is_wanted;
    }
    const Pen& pen() const { return pen_; }

    void draw(Strokes strokes);
    void fill(Rings& rings, FillRule rule, const FillPaint& paint);

    struct ShapeFacts {
        bool is_whole;  // the view volume has cut nothing off the rings
        bool gives_paper_edges;
    };

    // Fills the shape, or draws its edges, as `command` asks.
    void fill_shape(Rings& rings, const BeginFill& command, FillPaint paint, ShapeFacts facts);

    void seed(PagePoint at, const SeedFill& command);
    void occlude(std::span<Facet> facets);
    void frame(const Frame& frame) { sink_.frame(frame); }

    bool is_clipped() { return clips_.region() != nullptr; }
    void push_clip(Rings& rings, const BeginClip& command);
    void apply(const ChangeClip& change) { clips_.apply(change); }
    void apply(const SetScissor& scissor);

    std::uint64_t clipped_segments() const;

    // The bounds of what pens that are not wanted would have drawn.
    const Rect& left_out() const { return left_out_; }

private:
    void lay_out(Rings& rings, FillRule rule, double overhang = 0);
    bool is_in_view(const Rings& rings) const;
    bool shows_polygon();
    void deliver(const Strokes& strokes);
    void deliver(const Rings& rings, FillPaint paint, const Paths* paper_edges);
    void deliver_pen();

    Budget budget_;
    PictureSink& sink_;
    Rect crop_;
    RectClipper crop_clipper_;
    bool needs_crop_ = false;
    Clip frame_;  // all that is in view, as it is laid out
    std::optional<Layout> layout_;
    RectClipper layout_clipper_;
    ClipStack clips_;
    SegmentSplitter splitter_;
    Pen pen_;
    bool is_pen_wanted_ = true;
    std::optional<Pen> delivered_pen_;
    Rect left_out_ = Rect::none();

    // Scratch space, kept between calls to avoid allocation.
    std::vector<PagePoint> laid_out_;
    Polygon polygon_;
    std::vector<Varyings> varyings_;
};

}  // namespace plotd
