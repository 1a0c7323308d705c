#include "plotd/daemon/clip/segment_splitter.hpp"

namespace plotd {
namespace {

// Parts and gaps shorter than this many millimetres are rounding errors, and are ignored.
constexpr double sliver = 1e-6;

}  // namespace

void SegmentSplitter::add_parts() {
    const double slack = std::min(0.25, sliver / distance(segment_.from, segment_.to));
    const auto add = [&](Action action, double share) {
        const bool is_end = share >= 1 - slack;
        share = share <= slack ? 0 : share;
        out_.add(action, is_end ? segment_.to : between(segment_.from, segment_.to, share),
                 is_end ? segment_.to_depth : segment_.depth_at(share));
    };
    out_.make_room_for(parts_.size());
    double pen = is_connected_ ? 0 : -1;
    double drawn = 0;
    for (const Interval part : parts_) {
        if (part.to - part.from > 2 * slack) {
            if (part.from - pen > slack) {
                add(Action::move, part.from);
            }
            add(Action::draw, part.to);
            pen = part.to;
            drawn += part.to - part.from;
        }
    }
    is_connected_ = pen >= 1 - slack;
    out_.clipped += drawn < 1 - 2 * slack ? 1 : 0;
}

}  // namespace plotd
