#include "plotd/daemon/pipeline/ink_bounds.hpp"

#include "plotd/daemon/clip/rect_clipper.hpp"
#include "plotd/drivers/kit/page/paths.hpp"

namespace plotd {

InkBounds::InkBounds(const JobOptions& options, const Budget& budget)
    : budget_(budget), weighs_pens_(options.max_pens.has_value()) {
    if (options.occludes && options.measures() && !options.counts_hidden) {
        JobOptions hiding = options;
        hiding.optimising.reset();
        hiding.hides_lines = false;
        hiding.ink = {};
        hider_.emplace(hiding, budget, InkTarget{seen_});
    }
}

void InkBounds::select_pen(const Pen& pen) {
    const auto [place, is_new] = places_.try_emplace(pen.number, pens_.size());
    if (is_new) {
        pens_.push_back({pen});
    }
    place_ = place->second;
    if (hider_) {
        hider_->select_pen(pen);
    }
}

void InkBounds::draw(const Strokes& strokes) {
    for (std::size_t i = 1; weighs_pens_ && i < strokes.size(); ++i) {
        const bool is_drawn = strokes.actions[i] == Action::draw;
        pens_[place_].ink += is_drawn ? distance(strokes.points[i - 1], strokes.points[i]) : 0;
    }
    if (hider_) {
        hider_->draw(strokes);
    } else {
        seen_.draw(strokes);
    }
}

void InkBounds::fill(const Fill& fill) {
    if (fill.paint.spares_lines) {
        return;
    }
    if (!fill.paint.only_hides && !fill.paint.is_paper) {
        has_inked_fill_ = true;
        const Rect whole = bounds_of(fill.polygon.rings.points());
        filled_ = filled_.united(fill.clip ? whole.intersection(fill.clip->bounds()) : whole);
        if (weighs_pens_ && !pens_.empty()) {
            pens_[place_].ink += length_of(fill.polygon.rings.points());
        }
    }
    if (hider_) {
        Fill cover = fill;
        cover.paint.only_hides = true;
        hider_->fill(cover);
    }
    if (hider_ && !fill.clip) {
        trace_filled_area(fill);
    } else {
        seen_.bounds = seen_.bounds.united(filled_);
    }
}

// The visible parts of the fills end at their own edges, or at the edges of fills that cover them.
// So those edges give the same bounds as hatching would.
void InkBounds::trace_filled_area(const Fill& fill) {
    if (!filled_.has_area()) {
        return;
    }
    Paths rings;
    for (std::size_t i = 0; i < fill.polygon.rings.size(); ++i) {
        rings.add(fill.polygon.rings[i]);
        rings.draw(fill.polygon.rings[i].front());
    }
    RectClipper clipper(filled_);
    rings.for_each_batch(budget_, [&](const Strokes& edges) { hider_->draw(clipper.clip(edges)); });
}

void InkBounds::frame(const Frame& frame) {
    if (hider_) {
        hider_->frame(frame);
    }
}

Rect InkBounds::take() {
    if (hider_) {
        hider_->release();
    }
    filled_ = Rect::none();
    return std::exchange(seen_.bounds, Rect::none());
}

}  // namespace plotd
