#include "plotd/daemon/area/islands.hpp"

#include "plotd/drivers/kit/spatial/box_tree.hpp"

namespace plotd {
namespace {

// A hole may touch the ring round it, so corners are tried until one is off that ring.
bool surrounds(const AreaRing& outer, const AreaRing& hole, Tally& tally) {
    for (const ClipperLib::IntPoint corner : hole) {
        tally.add(outer.size());
        if (const int place = ClipperLib::PointInPolygon(corner, outer); place >= 0) {
            return place != 0;
        }
    }
    return true;
}

}  // namespace

// A hole belongs to the smallest ring round it. The largest that may be so needs no test, which
// spares a large shape with many holes.
std::vector<Area> islands_of(Area area, const Budget& budget) {
    std::vector<Area> islands;
    std::vector<double> sizes;
    std::vector<Rect> boxes;
    Area holes;
    for (AreaRing& ring : area) {
        if (const double size = ClipperLib::Area(ring); size > 0) {
            sizes.push_back(size);
            boxes.push_back(bounds_of(ring));
            islands.emplace_back().push_back(std::move(ring));
        } else if (size < 0) {
            holes.push_back(std::move(ring));
        }
    }
    if (holes.empty() || islands.empty()) {
        return islands;
    }
    const BoxTree index(
        islands.size(),
        [&](std::size_t i, std::vector<DeepPoint>& corners) { add_corners(boxes[i], corners); },
        budget);
    Tally tally(budget);
    std::vector<std::size_t> around;
    for (AreaRing& hole : holes) {
        const Rect box = bounds_of(hole);
        around.clear();
        index.along({box.centre(), box.centre()}, [&](std::size_t i) {
            tally.add(4);
            if (boxes[i].grown(1e-4).contains(box)) {
                around.push_back(i);
            }
            return true;
        });
        const auto is_larger = [&](std::size_t a, std::size_t b) { return sizes[a] > sizes[b]; };
        std::ranges::make_heap(around, is_larger);
        while (around.size() > 1 && !surrounds(islands[around.front()].front(), hole, tally)) {
            std::ranges::pop_heap(around, is_larger);
            around.pop_back();
        }
        if (!around.empty()) {
            islands[around.front()].push_back(std::move(hole));
        }
    }
    return islands;
}

}  // namespace plotd
