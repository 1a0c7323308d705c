#include "plotd/daemon/area/clip_areas.hpp"

#include "plotd/daemon/area/operations.hpp"
#include "plotd/daemon/area/tiles.hpp"

namespace plotd {

Area ClipAreas::within(Area area, const Clip& clip) {
    if (!clip || area.empty()) {
        return area;
    }
    if (clip->kind() == Region::Kind::all_of) {
        std::for_each(clip->members().rbegin(), clip->members().rend(),
                      [&](const Clip& member) { area = within(std::move(area), member); });
        return area;
    }
    const Area& window = window_of(clip);
    budget_.spend(4 * count_edges(window));
    Area near = cropped(window, bounds_of(area).grown(0.001));
    return intersection_of(std::move(area), std::move(near), budget_);
}

const Area& ClipAreas::window_of(const Clip& clip) {
    constexpr std::size_t most_known = 64;
    if (const auto found = known_.find(clip); found != known_.end()) {
        return found->second;
    }
    Area rings = rings_of(clip->polygon().rings);
    for (const Clip& member : clip->members()) {
        const Rect& box = member->bounds();
        append(rings, box.has_area() ? within(area_of(box), member) : Area());
    }
    const bool is_union = clip->kind() == Region::Kind::any_of;
    Area area =
        resolved(std::move(rings), is_union ? FillRule::nonzero : clip->polygon().rule, budget_);
    if (known_.size() >= most_known) {
        known_.clear();
    }
    return known_[clip] = std::move(area);
}

}  // namespace plotd
