// Cuts strokes on the page down to the parts of each segment that some test leaves.
#pragma once

#include "plotd/daemon/clip/view_clipper.hpp"
#include "plotd/drivers/kit/page/intervals.hpp"
#include "plotd/protocol/budget.hpp"

namespace plotd {

struct DeepSegment {
    PagePoint from;
    PagePoint to;
    double from_depth = 0;
    double to_depth = 0;

    double depth_at(double share) const { return from_depth + share * (to_depth - from_depth); }
};

// A splitter serves one stream of strokes, and remembers that stream's previous point.
class SegmentSplitter {
public:
    // test(segment, parts) gives the parts to keep. receive(Strokes) gets the result, which may be
    // empty. A segment can fall into thousands of parts, so a large result is passed on in several
    // batches to bound its memory.
    template <class Test, class Receive>
    void cut(const Strokes& strokes, const Budget& budget, Test test, Receive receive) {
        out_.has_depths = !strokes.depths.empty();
        for (std::size_t i = 0; i < strokes.size(); ++i) {
            segment_ = {segment_.to, strokes.points[i], segment_.to_depth,
                        out_.has_depths ? strokes.depths[i] : 0};
            if (strokes.actions[i] == Action::draw) {
                budget.check();
                test(std::as_const(segment_), parts_);
                add_parts();
                if (out_.size >= most_points_held) {
                    receive(out_.take());
                }
            } else {
                is_connected_ = false;
            }
        }
        receive(out_.take());
    }

    std::uint64_t cut_segments() const { return out_.clipped; }

private:
    static constexpr std::size_t most_points_held = 16'384;

    void add_parts();

    DeepSegment segment_;
    bool is_connected_ = false;
    Intervals parts_;
    StrokeBuffer out_;
};

}  // namespace plotd
