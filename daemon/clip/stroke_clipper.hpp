// The state and the stroke logic of a scalar clipper, around any method of clipping one segment.
#pragma once

#include <optional>

#include "plotd/daemon/clip/view_clipper.hpp"

namespace plotd {

// Gives the visible part of a segment. The segment has an end outside, and no single boundary
// rejects it. An end that is inside is returned unchanged. A segment that only touches the volume
// has no visible part, because that part would be a dot that nobody drew.
using SegmentMethod = std::optional<Segment> (*)(const ClipVertex& from, const ClipVertex& to,
                                                 Planes planes);

template <SegmentMethod visible_part>
class StrokeClipper final : public ViewClipper {
public:
    void clip(const ClipBatch& batch, const View& view, StrokeBuffer& out) override {
        out.make_room_for(batch.size());
        for (std::size_t i = 0; i < batch.size(); ++i) {
            add(batch.actions[i], batch[i], view, out);
        }
    }

    // A move is only remembered. The pen goes there when a draw needs it.
    void add(Action action, const ClipPoint& point, const View& view, StrokeBuffer& out) {
        const ClipVertex next = classify(point, view.planes);
        pen_at_previous_ = action == Action::draw && draw_to(next, view, out) && next.outcode == 0;
        previous_ = next;
    }

    bool pen_at_previous() const { return pen_at_previous_; }

    // Resumes the stream at the point to which other code, such as the SIMD kernel, has clipped it.
    void resume(const ClipPoint& previous, bool pen_is_there, const View& view) {
        previous_ = classify(previous, view.planes);
        pen_at_previous_ = pen_is_there;
    }

private:
    // False if nothing of the segment shows.
    bool draw_to(const ClipVertex& next, const View& view, StrokeBuffer& out) const {
        if ((previous_.outcode | next.outcode) == 0) {
            emit(previous_.point, next.point, view.viewport, out);
            return true;
        }
        ++out.clipped;
        if ((previous_.outcode & next.outcode) != 0) {
            return false;
        }
        const std::optional<Segment> visible = visible_part(previous_, next, view.planes);
        if (visible) {
            emit(visible->from, visible->to, view.viewport, out);
        }
        return visible.has_value();
    }

    void emit(const ClipPoint& from, const ClipPoint& to, const Viewport& viewport,
              StrokeBuffer& out) const {
        if (!pen_at_previous_) {
            out.add(Action::move, viewport.project(from), out.has_depths ? from.z / from.w : 0);
        }
        out.add(Action::draw, viewport.project(to), out.has_depths ? to.z / to.w : 0);
    }

    ClipVertex previous_;
    bool pen_at_previous_ = false;
};

}  // namespace plotd
