// Decides which parts of a fill's edges a viewer sees, by the colours on their two sides.
#pragma once

#include "plotd/daemon/ink/obstacles.hpp"

namespace plotd {

// An edge is seen where its fill is on top on the one side, and something that looks different on
// the other. The edge of a fill in the paper's colour is drawn by the pen of the fill that it lies
// on.
class EdgeClassifier {
public:
    explicit EdgeClassifier(Obstacles& obstacles) : obstacles_(obstacles) {}

    // Call this for each of the obstacles' covers, in their order. `pen` draws the fill. It is null
    // if the fill gets no strokes on this device, and must outlive the classifier.
    void add_cover(const Fill& fill, const Pen* pen);

    // True if no other cover is near, so that the cover's edges need not be classified one by one.
    bool is_alone(std::uint32_t cover) const;
    bool is_paper(std::uint32_t cover) const { return obstacles_.is_paper(cover); }

    struct SeenPart {
        Interval part;
        const Pen* pen;  // null where nothing is drawn
    };

    // For a segment of this cover's edges, which has a length. The parts are in order, and valid
    // until the next call.
    std::span<const SeenPart> classify(std::uint32_t cover, PagePoint a, PagePoint b);

private:
    struct Appearance {
        const Pen* pen;
        std::optional<Colour> colour;  // of an outlined fill that is opaque and even
    };

    // What lies just beside an edge, apart from the edge's own fill.
    struct Side {
        PagePoint point;
        std::optional<std::uint32_t> cover;
    };

    void add_part(double to, const Pen* pen);
    void classify_uncovered(std::uint32_t cover, PagePoint a, PagePoint b, Interval part);
    const Pen* pen_between(std::uint32_t own, Side outer, Side inner);
    void absorb_slivers(double shortest);

    Obstacles& obstacles_;
    std::vector<Appearance> appearances_;
    std::array<std::vector<Obstacles::Patch>, 2> beside_;
    Intervals uncovered_;
    std::vector<SeenPart> parts_;
};

}  // namespace plotd
