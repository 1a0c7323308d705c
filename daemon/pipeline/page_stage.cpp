#include "plotd/daemon/pipeline/page_stage.hpp"

#include "plotd/daemon/pipeline/boundary.hpp"
#include "plotd/protocol/base/error.hpp"

namespace plotd {
namespace {

Rings ring_round(const Rect& r) {
    return {{{r.left, r.top}, {r.right, r.top}, {r.right, r.bottom}, {r.left, r.bottom}}, {4}};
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
        std::ranges::transform(strokes.points, laid_out_.begin(), std::cref(*layout_));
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
        take_up_pen();
        sink_.draw(strokes);
    } else {
        left_out_ = left_out_.united(bounds_of(strokes.points));
    }
}

void PageStage::fill(Rings& rings, FillRule rule, const FillPaint& paint) {
    lay_out(rings, rule);
    const Clip& region = clips_.region();
    if (polygon_.rings.empty() ||
        (region && !region->bounds().intersection(bounds_of(polygon_.rings.points())).has_area())) {
        return;
    }
    varyings_.clear();
    varyings_.reserve(rings.corners.size());
    for (const Corner& corner : rings.corners) {
        budget_.check();
        std::copy_n(&corner[2], Varyings::count, varyings_.emplace_back().values.begin());
    }
    if (is_pen_wanted_) {
        take_up_pen();
        sink_.fill({polygon_, varyings_, paint, region});
    } else {
        left_out_ = left_out_.united(bounds_of(polygon_.rings.points()));
        sink_.fill({polygon_, varyings_, {.is_face = paint.is_face, .only_hides = true}, region});
    }
}

void PageStage::draw_edges(Rings& rings, const BeginFill& fill, bool is_whole) {
    is_whole = is_whole && std::ranges::all_of(rings.corners, [&](const Corner& corner) {
                   const PagePoint p{corner[0], corner[1]};
                   return crop_.contains(p) && (!layout_ || layout_->area.contains((*layout_)(p)));
               });
    this->fill(rings, fill.rule, {.only_hides = true});
    if (!polygon_.rings.empty() && is_pen_wanted_ && fill.edges != BeginFill::Edges::hide) {
        boundary_of(polygon_, clips_.region(),
                    {fill.edges == BeginFill::Edges::all, frame_, !is_whole}, budget_)
            .for_each_batch(budget_, [&](const Strokes& strokes) {
                take_up_pen();
                sink_.draw(strokes);
            });
    }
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

void PageStage::lay_out(Rings& rings, FillRule rule) {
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
        clip_to_rect(rings, layout_->area, budget_);
    }
    polygon_.rule = rule;
    polygon_.rings.clear();
    polygon_.rings.make_room_for(rings.corners.size(), rings.ends.size(), budget_);
    std::uint32_t i = 0;
    for (const std::uint32_t end : rings.ends) {
        for (const std::uint32_t first = i; i < end; ++i) {
            budget_.check();
            const PagePoint point{rings.corners[i][0], rings.corners[i][1]};
            i == first ? polygon_.rings.move(point) : polygon_.rings.draw(point);
        }
    }
}

void PageStage::take_up_pen() {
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
