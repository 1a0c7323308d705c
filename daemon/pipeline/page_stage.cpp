#include "plotd/daemon/pipeline/page_stage.hpp"

#include "plotd/daemon/pipeline/boundary.hpp"
#include "plotd/protocol/base/error.hpp"
#include "plotd/protocol/geometry/colour_words.hpp"

namespace plotd {
namespace {

// A fill does not hide lines that lie on its outline. So a fill that is not painted is clipped this
// far outside the layout's area. It then still hides a line that lies on the area's edge.
constexpr double cover_overhang_mm = 0.1;

Rings ring_round(const Rect& r) {
    return {{{r.left, r.top}, {r.right, r.top}, {r.right, r.bottom}, {r.left, r.bottom}}, {4}};
}

// Whether a white shape stands for bare paper, and not for white ink. A shape that is drawn by its
// edges is paper only if its own command says white, not merely its pen. A shape with `edges=all`,
// or a plain fill with a hatch spacing, is always ink.
bool is_in_papers_colour(const BeginFill& command, const FillPaint& paint) {
    const bool may_be_blank = command.edges == BeginFill::Edges::none
                                  ? !paint.hatching.spacing && !paint.tests_depth
                                  : command.edges != BeginFill::Edges::all && command.colour;
    const Colour paper = command.edges == BeginFill::Edges::none ? paint.paper : white;
    return may_be_blank && paint.is_one_colour() && look_alike(paint.colour, paper);
}

}  // namespace

PageStage::PageStage(const Rect& crop, const std::optional<Layout>& layout, const Budget& budget,
                     PictureSink& sink)
    : budget_(budget),
      sink_(sink),
      crop_(crop),
      crop_clipper_(crop),
      layout_(layout),
      layout_clipper_(layout ? layout->area : crop),
      clips_(budget) {}

void PageStage::set_viewport(const Rect& area) {
    needs_crop_ = !crop_.contains(area);
    Rings ring = ring_round(area);
    lay_out(ring, FillRule::evenodd);
    frame_ = std::make_shared<Region>(polygon_, budget_);
}

void PageStage::draw(Strokes strokes) {
    budget_.check();
    if (needs_crop_) {
        strokes = crop_clipper_.clip(strokes);
    }
    if (layout_) {
        laid_out_.resize(strokes.size());
        std::ranges::transform(strokes.points, laid_out_.begin(), *layout_);
        strokes = layout_clipper_.clip({laid_out_, strokes.actions, strokes.depths});
    }
    const Clip& region = clips_.region();
    if (!region) {
        return deliver(strokes);
    }
    const auto keep_inside = [&](const DeepSegment& segment, Intervals& parts) {
        region->parts_inside(segment.from, segment.to, Region::Outline::inside, budget_, parts);
    };
    splitter_.cut(strokes, budget_, keep_inside, [&](Strokes inside) {
        inside.mask = clips_.mask();
        deliver(inside);
    });
}

void PageStage::deliver(const Strokes& strokes) {
    if (strokes.size() != 0 && is_pen_wanted_) {
        deliver_pen();
        sink_.draw(strokes);
    } else {
        left_out_ = left_out_.united(bounds_of(strokes.points));
    }
}

void PageStage::fill(Rings& rings, FillRule rule, const FillPaint& paint) {
    lay_out(rings, rule);
    if (shows_polygon()) {
        deliver(rings, paint, nullptr);
    }
}

void PageStage::fill_shape(Rings& rings, const BeginFill& command, FillPaint paint,
                           ShapeFacts facts) {
    using Edges = BeginFill::Edges;
    const bool is_paper = is_in_papers_colour(command, paint);
    const bool wants_edges =
        is_paper ? facts.gives_paper_edges
                 : is_pen_wanted_ && (command.edges == Edges::all ||
                                      (command.edges == Edges::cut && clips_.region()));
    const bool is_cut_by_frame = wants_edges && !(facts.is_whole && is_in_view(rings));
    lay_out(rings, command.rule, command.edges == Edges::none ? 0 : cover_overhang_mm);
    if (!shows_polygon()) {
        return;
    }
    const Paths edges =
        wants_edges ? boundary_of(polygon_, clips_.region(),
                                  {command.edges != Edges::cut, frame_, is_cut_by_frame}, budget_)
                    : Paths();
    paint.only_hides = command.edges != Edges::none;
    paint.is_outlined = !is_paper && (command.edges == Edges::all || command.edges == Edges::cut);
    deliver(rings, paint, is_paper && wants_edges ? &edges : nullptr);
    if (!is_paper) {
        edges.for_each_batch(budget_, [&](Strokes strokes) {
            strokes.are_edges = true;
            deliver(strokes);
        });
    }
}

// `rings` have not been laid out yet.
bool PageStage::is_in_view(const Rings& rings) const {
    return std::ranges::all_of(rings.corners, [&](const Corner& corner) {
        const PagePoint p{corner[0], corner[1]};
        return crop_.contains(p) && (!layout_ || layout_->area.contains((*layout_)(p)));
    });
}

bool PageStage::shows_polygon() {
    const Clip& region = clips_.region();
    return !polygon_.rings.empty() &&
           (!region ||
            region->bounds().intersection(bounds_of(polygon_.rings.points())).has_area());
}

// Passes on polygon_, which was laid out from `rings`.
void PageStage::deliver(const Rings& rings, FillPaint paint, const Paths* paper_edges) {
    varyings_.clear();
    varyings_.reserve(rings.corners.size());
    for (const Corner& corner : rings.corners) {
        budget_.check();
        std::copy_n(&corner[2], Varyings::count, varyings_.emplace_back().values.begin());
    }
    const bool needs_pen = !paint.only_hides || paint.is_outlined;
    if (needs_pen && is_pen_wanted_) {
        deliver_pen();
    } else if (needs_pen) {
        left_out_ = left_out_.united(bounds_of(polygon_.rings.points()));
        paint.only_hides = paint.is_left_out = true;
    }
    sink_.fill({polygon_, varyings_, paint, clips_.region(), paper_edges});
}

void PageStage::seed(PagePoint at, const SeedFill& command) {
    const PagePoint placed = layout_ ? (*layout_)(at) : at;
    if (!crop_.contains(at) || (layout_ && !layout_->area.contains(placed))) {
        throw Error("the seed lies off the page");
    }
    if (!is_pen_wanted_) {
        return;
    }
    // A crop bounds the flood as a scissor would.
    Rings whole = ring_round(crop_);
    push_clip(whole, {});
    sink_.seed({placed, pen_.colour, command.boundary, command.crosses_corners, clips_.region()});
    clips_.apply({});
}

void PageStage::occlude(std::span<Facet> facets) {
    if (layout_) {
        for (Facet& facet : facets) {
            std::ranges::transform(facet.corners, facet.corners.begin(), std::cref(*layout_));
        }
    }
    sink_.occlude(facets, clips_.region());
}

void PageStage::push_clip(Rings& rings, const BeginClip& command) {
    lay_out(rings, command.rule);
    clips_.push({polygon_.rings.copy(budget_), polygon_.rule}, command.is_mask);
}

void PageStage::apply(const SetScissor& scissor) {
    if (!scissor.area) {
        return clips_.set_scissor(nullptr);
    }
    if (scissor.area->is_empty()) {
        throw Error("a scissor's width and height cannot be negative");
    }
    const Rect area = scissor.area->intersection(crop_);
    Rings rings = area.has_area() ? ring_round(area) : Rings{};
    lay_out(rings, FillRule::evenodd);
    clips_.set_scissor(std::make_shared<Region>(polygon_, budget_));
}

void PageStage::lay_out(Rings& rings, FillRule rule, double overhang) {
    if (needs_crop_) {
        clip_to_rect(rings, crop_, budget_);
    }
    if (layout_) {
        for (Corner& corner : rings.corners) {
            budget_.check();
            const PagePoint placed = (*layout_)({corner[0], corner[1]});
            corner[0] = placed.x;
            corner[1] = placed.y;
        }
        clip_to_rect(rings, layout_->area.grown(overhang), budget_);
    }
    polygon_.rule = rule;
    polygon_.rings.clear();
    polygon_.rings.make_room_for(rings.corners.size(), rings.ends.size(), budget_);
    std::uint32_t i = 0;
    for (const std::uint32_t end : rings.ends) {
        for (const std::uint32_t first = i; i < end; ++i) {
            budget_.check();
            const PagePoint point{rings.corners[i][0], rings.corners[i][1]};
            polygon_.rings.add(i == first ? Action::move : Action::draw, point);
        }
    }
}

void PageStage::deliver_pen() {
    if (delivered_pen_ != pen_) {
        sink_.select_pen(pen_);
        delivered_pen_ = pen_;
    }
}

std::uint64_t PageStage::clipped_segments() const {
    return crop_clipper_.clipped_segments() + layout_clipper_.clipped_segments() +
           splitter_.cut_segments();
}

}  // namespace plotd
