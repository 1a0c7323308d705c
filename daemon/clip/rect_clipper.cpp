#include "plotd/daemon/clip/rect_clipper.hpp"

namespace plotd {

Strokes RectClipper::clip(const Strokes& strokes) {
    if (!view_.viewport.area.has_area()) {
        visible_.clipped += std::ranges::count(strokes.actions, Action::draw);
        return {};
    }
    visible_.has_depths = !strokes.depths.empty();
    visible_.make_room_for(strokes.size());
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        clipper_.add(strokes.actions[i],
                     view_.viewport.unproject(strokes.points[i],
                                              visible_.has_depths ? strokes.depths[i] : 0),
                     view_, visible_);
    }
    return visible_.take();
}

}  // namespace plotd
