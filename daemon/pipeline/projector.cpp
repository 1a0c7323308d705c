#include "plotd/daemon/pipeline/projector.hpp"

namespace plotd {

Projector::Projector(std::string_view clipper, bool gives_depths, const Budget& budget,
                     Receiver receiver)
    : clipper_(make_clipper(gives_depths && clipper == "simd" ? "homogeneous" : clipper)),
      budget_(budget),
      receiver_(std::move(receiver)) {
    visible_.has_depths = gives_depths;
}

void Projector::add(const Vertices& vertices, const ClipTransform& transform, const View& view) {
    auto move = vertices.moves.begin();
    for (std::size_t first = 0; first < vertices.size(); first += ClipBlock::capacity) {
        budget_.check();
        const std::size_t count = std::min(ClipBlock::capacity, vertices.size() - first);
        std::fill_n(block_->actions.begin(), count, Action::draw);
        for (; move != vertices.moves.end() && *move < first + count; ++move) {
            block_->actions[*move - first] = Action::move;
        }
        const std::size_t n = vertices.dimensions;
        add_block({n, vertices.coordinates.subspan(first * n, count * n), {}}, transform, view);
        if (visible_.size != 0) {
            receiver_(visible_.take());
        }
    }
}

void Projector::add_block(const Vertices& vertices, const ClipTransform& transform,
                          const View& view) {
    if (transform_block(transform, vertices, *block_) && !previous_is_remote_) {
        clipper_->clip(block_->first(vertices.size()), view, visible_);
        previous_ = {vertices[vertices.size() - 1], transform.matrix()};
        return;
    }
    for (std::size_t i = 0; i < vertices.size(); ++i) {
        add_possibly_remote(block_->actions[i], {vertices[i], transform.matrix()},
                            transform.is_remote(vertices[i]), view);
    }
}

// The clipper never sees a remote point. A segment with a remote end is clipped exactly first, and
// the clipper gets only its visible part.
void Projector::add_possibly_remote(Action action, const SourcePoint& next, bool is_remote,
                                    const View& view) {
    const ClipPoint point = ClipPoint::of(next.to_clip * next.point);
    bool arrived = false;
    if (action == Action::draw && !is_remote && !previous_is_remote_) {
        clip(action, point, view);
        arrived = true;
    } else if (action == Action::draw) {
        const std::optional<ExactPart> part = exact_clipper_.clip(previous_, next, view.planes);
        if (part) {
            if (part->start_is_cut || !clipper_at_previous_) {
                clip(Action::move, part->visible.from, view);
            }
            clip(Action::draw, part->visible.to, view);
            arrived = !part->end_is_cut;
        }
        visible_.clipped += !part || part->start_is_cut || part->end_is_cut ? 1 : 0;
    }
    if (!arrived && !is_remote) {
        clip(Action::move, point, view);
    }
    clipper_at_previous_ = arrived || !is_remote;
    previous_ = next;
    previous_is_remote_ = is_remote;
}

void Projector::clip(Action action, const ClipPoint& point, const View& view) {
    clipper_->clip({&point.x, &point.y, &point.z, &point.w, {&action, 1}}, view, visible_);
}

}  // namespace plotd
