// Carries one stream of vertices through the transform and the clipper to the page.
#pragma once

#include <functional>

#include "plotd/daemon/clip/exact_segment.hpp"
#include "plotd/daemon/pipeline/transform.hpp"

namespace plotd {

class Projector {
public:
    using Receiver = std::function<void(const Strokes&)>;

    Projector(std::string_view clipper, bool gives_depths, const Budget& budget, Receiver receiver);

    // The receiver has all that is visible when this returns. As for a ViewClipper, the first
    // vertex in a view is a move.
    void add(const Vertices& vertices, const ClipTransform& transform, const View& view);

    std::uint64_t clipped_segments() const { return visible_.clipped; }

private:
    void add_block(const Vertices& vertices, const ClipTransform& transform, const View& view);
    void add_possibly_remote(Action action, const SourcePoint& next, bool is_remote,
                             const View& view);
    void clip(Action action, const ClipPoint& point, const View& view);

    std::unique_ptr<ViewClipper> clipper_;
    ExactSegmentClipper exact_clipper_;
    Budget budget_;
    Receiver receiver_;
    std::unique_ptr<ClipBlock> block_ = std::make_unique<ClipBlock>();
    StrokeBuffer visible_;
    SourcePoint previous_;
    bool previous_is_remote_ = false;
    bool clipper_at_previous_ = true;  // false only where the previous point is remote
};

}  // namespace plotd
